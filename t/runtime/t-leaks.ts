// A program that leaves something open and never calls test_done().
import { check_eq, check_int, check_match, TEST, test_done, test_timeout } from "tapcheck";
import { BIN, FAST_TIME, program, project, verdicts } from "../lib/project.ts";

const SERVER = 'process.getBuiltinModule("http").createServer().listen(0, "127.0.0.1")';
const PASSES = 'TEST("a", () => check(true));';

// They all spend their time waiting, so they overlap.
test_timeout(120_000);
const run = (args, ...lines) =>
  project({ "t.mjs": (args.includes("--timeout") ? "" : FAST_TIME) + program(...lines) }).start([
    ...args,
    "t.mjs",
  ]).ended;

for (const [how, args] of [
  ["alone", []],
  ["under the command", [BIN]],
  ["in a shared process", [BIN, "--no-isolate"]],
  ["with modules of its own", [BIN, "--isolate", "modules"]],
]) {
  for (const [open, name] of [
    [SERVER, /left open: .*a server listening on port \d+/],
    ["setInterval(() => {}, 100)", /left open: Timeout/],
  ]) {
    TEST(`a test that throws before it closes fails once, ${how}: ${name.source}`, async () => {
      const { stdout, status } = await run(
        args,
        `await TEST("a", async () => { ${open}; throw new Error("boom"); });`,
      );
      check_eq([stdout.match(/^not ok/gm), status], [["not ok"], 1]);
      check_match(stdout, name);
    });
  }
}

for (const open of [
  SERVER,
  "setInterval(() => {}, 100)",
  'new BroadcastChannel("a").onmessage = () => {}',
]) {
  TEST(`a passing file fails for what it left open: ${open}`, async () => {
    const { stdout, status } = await run([], `${open};`, PASSES);
    check_match(stdout, /^not ok 2 - the tests are over, but these were left open: .*\n1..2\n$/m);
    check_int(status, "==", 1);
  });
}

TEST("a clean-up of the file gets to close its server", async () => {
  const result = await run(
    [],
    `const server = ${SERVER}; test_when_finished(() => server.close());`,
    PASSES,
  );
  check_eq([result.stdout, result.status], ["ok 1 - a\n1..1\n", 0]);
});

TEST("a slow set-up after a failure loses no test, and keeps its server", async () => {
  const { stdout } = await run(
    [],
    `const server = ${SERVER};`,
    "for (const pause of [0, 4500]) { await sleep(pause);",
    '  TEST("a", () => check(pause > 0 && server.listening)); }',
    "server.close();",
  );
  check_eq(verdicts(stdout), ["not ok 1 - a", "ok 2 - a", "1..2"]);
});

const OPEN = "const timer = setInterval(() => {}, 100);";
const LATE = "TEST(() => check(true), String(Math.random()))";

for (const [how, ...code] of [
  ["after a loop", `for (const n of [1, 2]) ${LATE};`, `setTimeout(() => ${LATE}, 12_000);`],
  ["from a loop of timers", `for (const time of [0, 1, 12_000]) setTimeout(() => ${LATE}, time);`],
  ["through a helper", `const one = () => ${LATE}; one(); one(); setTimeout(() => one(), 12_000);`],
  [
    "by reference",
    `function one() { ${LATE} } [1].forEach(one); setTimeout(one); setTimeout(one, 12_000);`,
  ],
  [
    "under another name",
    'import { TEST as t } from "tapcheck";',
    LATE,
    LATE,
    ';sleep(12_000).then(() => t("c", () => check(1)));',
  ],
  [
    "in a main function",
    `(async () => { for (const time of [0, 0, 12_000]) { await sleep(time); ${LATE} } })();`,
  ],
]) {
  TEST(`a test that comes late is waited for, ${how}`, async () => {
    const { stdout, status } = await run([], ...code);
    check_eq([verdicts(stdout).at(-1), status], ["1..3", 0]);
  });
}

for (const [how, code] of [
  ["by forEach", `[1, 2].forEach(() => ${LATE});`],
  [
    "by a helper, beside one that is never called",
    `const one = () => ${LATE}; function never() { one(); test_done(); } one(); one();`,
  ],
  ["by a main function that has ended", `(async () => { ${LATE}; await sleep(1); ${LATE} })();`],
  [
    "beside text that looks like more",
    `${LATE}; ${LATE}; if (!1) ${LATE}; // await TEST("more"); test_done();`,
  ],
]) {
  TEST(`a leak is found when the tests were declared ${how}`, async () => {
    const { stdout } = await run([], OPEN, code);
    check_match(stdout, /^not ok 3 - the tests are over, but these were left open: Timeout\n1..3/m);
  });
}

TEST("a passing file may wait for a worker that is at work", async () => {
  const { stdout, status } = await run(
    [],
    'import { Worker } from "node:worker_threads";',
    'new Worker("setTimeout(() => {}, 1600)", { eval: true }).on("message", () => {});',
    PASSES,
  );
  check_eq([stdout, status], ["ok 1 - a\n1..1\n", 0]);
});

TEST("a program that hangs beside a server does not pass", async () => {
  const { stdout } = await run([], `${SERVER};`, PASSES, "await new Promise(() => {});");
  check_match(stdout, /^not ok 2 - the program awaits a promise that never settles/m);
});

TEST("the command's time-out is one failure", async () => {
  const { stdout } = await run(
    [BIN, "--timeout", "3"],
    'await TEST("a", async () => check(true)); await sleep(100_000);',
  );
  check_eq(stdout.match(/^not ok/gm), ["not ok"]);
});

test_done();
