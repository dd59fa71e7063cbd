// --inspect-brk, with a real inspector client.
import { once } from "node:events";
import { SourceMap } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { check_eq, check_match, TEST, test_done, test_timeout } from "tapcheck";
import WebSocket from "ws";
import { BIN, program, project, until } from "../lib/project.ts";

test_timeout(120_000);

async function attach(address) {
  const socket = new WebSocket(address);
  const messages = [];
  let sent = 0;
  socket.on("message", (data) => messages.push(JSON.parse(data)));
  await once(socket, "open");
  const next = async (fits) => {
    while (!messages.some(fits)) await once(socket, "message");
    return messages.splice(messages.findIndex(fits), 1)[0];
  };
  const ask = async (method, params) => {
    const id = ++sent;
    socket.send(JSON.stringify({ id, method, params }));
    return (await next((message) => message.id === id)).result;
  };
  /** Waits for a pause, and gives its place in the source. */
  const pause = async () => {
    const [frame] = (await next(({ method }) => method === "Debugger.paused")).params.callFrames;
    const { scriptId, lineNumber, columnNumber } = frame.location;
    const script = messages.find(
      ({ method, params }) => method === "Debugger.scriptParsed" && params.scriptId === scriptId,
    );
    const map = JSON.parse(Buffer.from(script.params.sourceMapURL.split(",")[1], "base64"));
    const entry = new SourceMap(map).findEntry(lineNumber, columnNumber);
    return { frame, place: `${entry.originalSource.split("/").at(-1)}:${entry.originalLine + 1}` };
  };
  return { ask, pause, close: () => socket.close() };
}

const TEST_FILE = program(
  "test_timeout(200);",
  'TEST("waits", async () => {',
  "  const answer: number = 42;",
  "  debugger;",
  "  await sleep(20);",
  "  check(answer === 42);",
  "});",
);

/** Steps through a run, and gives all that it has seen. */
async function debug(type, flags) {
  const run = project({ "package.json": { type }, "t.ts": TEST_FILE }).start([
    BIN,
    "--inspect-brk=0",
    "--timeout=0.5",
    ...flags,
    "t.ts",
  ]);
  while (!/ws:\S+\n/.test(run.stderr)) await once(run.child.stderr, "data");
  const client = await attach(/ws:\S+/.exec(run.stderr)[0]);
  await client.ask("Debugger.enable");
  await client.ask("Runtime.runIfWaitingForDebugger");
  const first = await client.pause().catch(() => undefined);
  await client.ask("Debugger.resume");
  const { frame, place } = await client.pause();
  const { result } = await client.ask("Debugger.evaluateOnCallFrame", {
    callFrameId: frame.callFrameId,
    expression: "answer",
  });
  await sleep(700);
  await client.ask("Debugger.resume");
  await until(() => run.stderr.includes("Waiting for the debugger to disconnect"));
  client.close();
  return { first: first?.place, second: [place, result.value], ...(await run.ended) };
}

const MODES = [
  ["module"],
  ["commonjs"],
  ["module", "--raw"],
  ["module", "--isolate=modules"],
  ["module", "--no-cache"],
];

await TEST("it stops in the test, and no time limit runs", async () => {
  // They wait out their limits side by side.
  const sessions = await Promise.all(MODES.map(([type, ...flags]) => debug(type, flags)));
  for (const [index, { first, second, status, stdout }] of sessions.entries()) {
    const mode = MODES[index].join(" ");
    // Under tsx the stop is Node's own, in the first module that runs.
    if (!mode.includes("--no-cache")) check_eq([mode, first], [mode, "t.ts:1"]);
    check_eq([mode, second, status], [mode, ["t.ts:5", 42], 0]);
    check_match(stdout, /^ok 1 - .*waits\n1\.\.1\n/);
  }
});

test_done();
