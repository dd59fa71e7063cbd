// Time means nothing while a debugger may be holding the program.
import { TEST, test_done } from "tapcheck";
import { check_transcript, FAST_TIME, program, project } from "../lib/project.ts";

const SLOW =
  FAST_TIME +
  program(
    'await TEST("async", async () => { test_timeout(1); await sleep(30); check(true); });',
    'TEST("sync", () => { test_timeout(1); for (const end = Date.now() + 10; Date.now() < end; ); check(true); });',
    'await TEST("idle", async () => { await new Promise((done) => setTimeout(done, 1500).unref()); check(true); });',
    'test_done(); setTimeout(() => test_msg("still here"), 2300);',
  );

for (const [name, args, env] of [
  ["TAPCHECK_INSPECT", [], { TAPCHECK_INSPECT: "1" }],
  ["an open inspector", ["--inspect=127.0.0.1:0"], {}],
]) {
  TEST(`no limit runs out under ${name}`, () => {
    const run = project({ "t.mjs": SLOW }).node([...args, "t.mjs"], { env });
    check_transcript(run, 0, "ok 1 - async", "ok 2 - sync", "ok 3 - idle", "1..3", "# still here");
  });
}

test_done();
