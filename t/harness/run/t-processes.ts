// Time-outs, signals and process trees.
import { spawn } from "node:child_process";
import fs from "node:fs";
import {
  check,
  check_eq,
  check_int,
  check_match,
  TEST,
  test_done,
  test_have_prereq,
  test_msg,
  test_skip,
  test_timeout,
  test_when_finished,
} from "tapcheck";
import {
  BIN,
  isAlive,
  PASSING,
  program,
  project,
  runProgram,
  until,
  verdicts,
} from "../../lib/project.ts";

test_timeout(60_000);

const onLinux = process.platform === "linux";

/** Starts a grandchild that ignores SIGTERM, holds the pipes open, and writes down its id. */
const grandchild = (detached) =>
  `import { spawn } from "node:child_process"; import fs from "node:fs";
   const child = spawn(process.execPath, ["-e", "process.on('SIGTERM', () => {}); setTimeout(() => {}, 30000)"], { stdio: "inherit", detached: ${detached} });
   child.unref(); fs.writeFileSync("pid", String(child.pid));`;

await TEST("a time-out ends the whole tree, and names the last finished test", () =>
  Promise.all(
    [[], ["--no-isolate"]].map(async (flags) => {
      const { start, read } = project({
        "t/t-a.mjs": program(
          grandchild(true),
          'TEST("done", () => check(1));',
          'await TEST("loops", async () => { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); });',
        ),
        "t/t-b.mjs": PASSING,
      });
      const { stdout } = await start([BIN, "-j1", "--timeout=2", ...flags]).ended;
      check_eq(verdicts(stdout), [
        "ok 1 - t/t-a.mjs: done",
        'not ok 2 - t/t-a.mjs: timed out after 2 s; last finished: test 1 "done"',
        "ok 3 - t/t-b.mjs: passes",
        "1..3",
      ]);
      await until(() => !isAlive(Number(read("pid"))));
    }),
  ),
);

await TEST(
  "a grandchild that keeps the pipe open neither stalls the run nor outlives it",
  async () => {
    if (!test_have_prereq("POSIX")) return test_skip("no process groups");
    const { tapcheck, read } = project({
      "t.mjs": program(grandchild(false), 'TEST("a", () => check(1));'),
    });
    check_int(tapcheck(["--timeout=20", "t.mjs"]).status, "==", 0);
    await until(() => !isAlive(Number(read("pid"))));
  },
);

/** Starts a process in a session of its own, through a parent that exits at once. */
const DAEMON = `import { execFileSync } from "node:child_process"; import { writeFileSync } from "node:fs";
  execFileSync(process.execPath, ["daemon.mjs"], { stdio: "ignore" }); writeFileSync("test-pid", String(process.pid));`;
const withDaemon = (files) => project({ "daemon.mjs": grandchild(true), ...files });

await TEST("a daemon serves later files, and outlives a run that ends normally", async () => {
  if (!onLinux) return test_skip("no /proc");
  const { tapcheck, read } = withDaemon({
    "t/t-a.mjs": program(DAEMON, 'TEST("starts", () => check(1));'),
    "t/t-b.mjs": program(
      'import fs from "node:fs";',
      'TEST("uses", () => check_match(fs.readFileSync(`/proc/${fs.readFileSync("pid")}/stat`, "utf8"), /\\) [RSD] /));',
    ),
  });
  check_int(tapcheck(["-j1"]).status, "==", 0);
  const daemon = Number(read("pid"));
  if (check(isAlive(daemon))) process.kill(daemon, "SIGKILL");
});

TEST("passing TAP and then SIGKILL is a failure", () => {
  if (!test_have_prereq("POSIX")) return test_skip("no signals");
  const run = project({
    "t.mjs": `${PASSING} test_done(); process.kill(process.pid, "SIGKILL");`,
  }).tapcheck(["t.mjs"]);
  check_match(run.stdout, /^ok 1 .*\nnot ok 2 - t.mjs: killed by SIGKILL/);
});

TEST("a test gets its time back even if SIGCONT is heard some turns after the stop", () => {
  if (!test_have_prereq("POSIX")) return test_skip("no signals");
  const { stdout } = runProgram(
    'await TEST("a", async () => { test_timeout(200); check(1);',
    "  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);",
    '  setTimeout(() => process.kill(process.pid, "SIGCONT"), 20); });',
  );
  check_eq(verdicts(stdout), ["ok 1 - a", "1..1"]);
});

// This one mostly waits, so the tests below run meanwhile. None of them may block.
TEST("Ctrl-Z stops the tests, and no time limit counts the stop", async () => {
  if (!onLinux) return test_skip("no /proc");
  const { root, read, has, write } = project({
    "t.mjs": program(
      'import fs from "node:fs";',
      'fs.writeFileSync("parent", String(process.ppid));',
      'await TEST("waits", async () => { test_timeout(3000); await sleep(1);',
      '  fs.writeFileSync("pid", String(process.pid));',
      '  while (!fs.existsSync("go")) await sleep(10); check(1); });',
    ),
  });
  // Only a job of a shell can be stopped: the system drops SIGTSTP for a group that none looks after.
  // The shell must not wait for it: `wait -f` never returns if it misses the end of the job.
  const script = 'set -m; "$@" >out & read -r';
  const shell = spawn("bash", ["-c", script, "-", process.execPath, BIN, "--timeout=4", "t.mjs"], {
    cwd: root,
    env: { ...process.env, TAPCHECK_RUN: "" },
    stdio: ["pipe", "ignore", "ignore"],
  });
  const ended = new Promise((done) => shell.on("exit", done));
  test_when_finished(() => shell.stdin.end() && ended);
  await until(() => has("pid") && read("pid"));
  const isStopped = (name) => /\) T /.test(fs.readFileSync(`/proc/${read(name)}/stat`, "utf8"));
  process.kill(Number(read("parent")), "SIGTSTP");
  await until(() => isStopped("pid") && isStopped("parent"));
  await new Promise((done) => setTimeout(done, 4000));
  write({ go: "" });
  process.kill(Number(read("parent")), "SIGCONT");
  await until(() => !isAlive(Number(read("parent"))));
  if (!check_eq(verdicts(read("out")), ["ok 1 - t.mjs: waits", "1..1"]))
    test_msg("%s", read("out"));
});

for (const [signal, status] of [
  ["SIGHUP", 129],
  ["SIGINT", 130],
  ["SIGQUIT", 131],
  ["SIGTERM", 143],
]) {
  await TEST(`${signal} gives the results so far, and leaves nothing running`, async () => {
    if (!test_have_prereq("POSIX")) return test_skip("no signals");
    const { start, read, has } = project({
      "t/t-a.mjs": PASSING,
      "t/t-b.mjs": program(
        grandchild(false),
        'await TEST("open", async () => { await sleep(1); fs.writeFileSync("ready", ""); await sleep(9000); });',
      ),
      "t/t-c.mjs": PASSING,
    });
    const running = start([BIN, "-j1"]);
    await until(() => has("ready"));
    running.child.kill(signal);
    const run = await running.ended;
    check_int(run.status, "==", status);
    check_match(run.stdout, /^ok 1 - t\/t-a.mjs: passes$/m);
    check_match(
      run.stdout,
      `not ok 2 - t/t-b.mjs: open\nnot ok 3 - t/t-b.mjs: interrupted by ${signal}; no test finished\n1..3\n`,
    );
    check(!run.stdout.includes("t-c"));
    await until(() => !isAlive(Number(read("pid"))));
  });
}

for (const signal of ["SIGKILL", "SIGTERM"]) {
  await TEST(`after ${signal}, neither a busy test nor its daemon is left`, async () => {
    if (!test_have_prereq("POSIX")) return test_skip("no signals");
    const { start, read, has } = withDaemon({
      "t.mjs": program(DAEMON, "for (const end = Date.now() + 60_000; Date.now() < end; );"),
    });
    const running = start([BIN, "t.mjs"]);
    await until(() => has("test-pid") && read("test-pid"));
    running.child.kill(signal);
    await until(() => !isAlive(Number(read("test-pid"))));
    if (onLinux) await until(() => !isAlive(Number(read("pid"))));
  });
}

test_done();
