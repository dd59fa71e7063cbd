// The shapes of the private parts of Node that the runtime stands on.

import { EventEmitter } from "node:events";
import net from "node:net";
import path from "node:path";
import v8 from "node:v8";
import { buildSync } from "esbuild";
import { check, check_eq, TEST, test_done, test_when_finished } from "tapcheck";
import { activeHandles } from "../../../src/system/internals/active-handles.ts";
import { isEmittingEvent, promiseMaker } from "../../../src/system/internals/frames.ts";
import { check_transcript, project, ROOT } from "../../lib/project.ts";

TEST("the exit, the list of loaded modules and the mark of a worker", () => {
  const { node, at } = project({
    "t.cjs": `const own = require("./process.cjs");
      const say = (...words) => require("fs").writeSync(1, words.join(" ") + "\\n");
      if (own.IN_WORKER) return say("worker");
      say(own.mayHaveMadeStdout()); process.stdout; say(own.mayHaveMadeStdout());
      own.haveLastWord((last) => say("exit", last), (status) => status + 1);
      process.emit("exit");
      process.on("exit", () => say("listener"));
      new (require("worker_threads").Worker)(__filename).on("exit", () => process.exit(3));`,
  });
  const entryPoints = [path.join(ROOT, "src/system/internals/process.ts")];
  buildSync({ entryPoints, outfile: at("process.cjs"), format: "cjs" });
  check_transcript(
    node(["t.cjs"]),
    4,
    "false",
    "true",
    "worker",
    "exit false",
    "listener",
    "exit true",
  );
});

await TEST("an open server is among the active handles", async () => {
  const server = net.createServer();
  test_when_finished(() => server.close());
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  check(activeHandles().includes(server));
});

TEST("Node's emitters show on the stack", () => {
  const seen = [isEmittingEvent()];
  const listener = () => seen.push(isEmittingEvent());
  new EventEmitter().on("a", listener).emit("a");
  const target = new EventTarget();
  target.addEventListener("a", listener);
  target.dispatchEvent(new Event("a"));
  check_eq(seen, [false, true, true]);
});

TEST("an async function makes its promise as it is entered", () => {
  const makers = [];
  const hook = () => makers.push(promiseMaker(hook)?.getFunctionName());
  const stop = v8.promiseHooks.onInit(hook);
  (async function entered() {})();
  stop();
  check_eq(makers, ["entered"]);
});

test_done();
