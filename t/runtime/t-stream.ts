// Whatever the tested code prints or breaks, the TAP stays whole.
import { Parser } from "tap-parser";
import {
  check,
  check_eq,
  check_int,
  check_match,
  check_str,
  TEST,
  test_done,
  test_have_prereq,
  test_msg,
  test_skip,
  test_timeout,
} from "tapcheck";
import {
  BIN,
  check_transcript,
  FAST_TIME,
  isAlive,
  program,
  project,
  runFast,
  runProgram,
  until,
  verdicts,
} from "../lib/project.ts";

test_timeout(60_000);

TEST("descriptions are escaped, and failures stay failures", () => {
  const names = [
    "Queue#skip",
    "a # TODO b",
    "a \\# todo b",
    "ends in \\",
    "#1",
    "a\nok 7\r\u2028",
    "f() {",
  ];
  const { node, prove } = project({
    "t.mjs": program(`for (const name of ${JSON.stringify(names)}) TEST(name, () => check(0));`),
  });
  const { stdout } = node(["t.mjs"]);
  check_eq(verdicts(stdout), [
    "not ok 1 - Queue\\x23skip",
    "not ok 2 - a \\x23 TODO b",
    "not ok 3 - a \\\\\\x23 todo b",
    "not ok 4 - ends in \\\\",
    "not ok 5 - \\#1",
    "not ok 6 - a\\nok 7\\r\\u2028",
    "not ok 7 - f() \\x7b",
    "1..7",
  ]);
  check_int(Parser.parse(stdout).find(([type]) => type === "complete")[1].failures.length, "==", 7);
  if (test_have_prereq("PROVE")) check_match(prove(["t.mjs"]).stdout, "Failed 7/7");
  else test_msg("prove is not installed, so only tap-parser has judged this");
});

TEST("what the code prints becomes comments, in order", () => {
  const run = runProgram(
    'TEST("a", () => {',
    '  console.log("ok 9\\n1..3\\nBail out!");',
    "  process.stdout.write(Buffer.from([0xc3])); process.stdout.write(Buffer.from([0xa9, 0, 0xff, 10]));",
    '  process.stdout.write("10%\\rok 5\\u2028\\x1b[31mred\\x1b[0m\\x1b[2J no "); process.stdout.write("newline");',
    "  check(true);",
    "});",
  );
  check_transcript(
    run,
    0,
    "# ok 9",
    "# 1..3",
    "# Bail out!",
    "# é\\000\ufffd",
    "# 10%",
    "# ok 5",
    "# red\\033[2J no newline",
    "ok 1 - a",
    "1..1",
  );
});

TEST("output is captured even if the console was used before tapcheck was loaded", () => {
  const { node } = project({
    "early.mjs": 'console.log("early");',
    "t.mjs": `import "./early.mjs"; ${program('TEST("a", () => { console.log("ok 9"); check(1); });')}`,
  });
  check_transcript(node(["t.mjs"]), 0, "early", "# ok 9", "ok 1 - a", "1..1");
});

TEST("stubs that are left in place see none of the TAP, and break nothing", () => {
  const run = runProgram(
    'import fs from "node:fs";',
    "let seen = 0; const spy = () => { seen++; };",
    "console.log = process.stdout.write = process.exit = fs.writeSync = fs.readFileSync = spy;",
    "globalThis.setTimeout = globalThis.setImmediate = process.nextTick = process.hrtime = Date.now = spy;",
    'await TEST("a", () => { test_timeout(20); return new Promise(() => {}); });',
    'TEST("b", () => check_str(String(seen), "1\\n2"));',
  );
  check_eq(verdicts(run.stdout), ["not ok 1 - a", "not ok 2 - b", "1..2"]);
  check_match(run.stdout, "timed out after 20 ms");
  check_match(run.stdout, '# check "String(seen) == "1\\n2"" failed at t.mjs:7\n#    left: "0"\n');
  check_match(run.stdout, "#   + 2\n");
});

await TEST("megabytes reach a slow reader before process.exit", async () => {
  const source = [
    'console.log("start");',
    'for (let i = 0; i < 3000; i++) TEST("x".repeat(1000), () => check(1));',
    "process.exit(test_done());",
  ];
  const { child, ended } = project({ "t.mjs": program(...source) }).start(["t.mjs"]);
  child.stdout.pause();
  setTimeout(() => child.stdout.resume(), 500);
  const { stdout, stderr, status } = await ended;
  check_eq([verdicts(stdout).length, stdout.slice(-8), stderr, status], [3001, "1..3000\n", "", 0]);
});

for (const command of [["t.mjs"], [BIN, "t.mjs"]]) {
  await TEST(
    async () => {
      const source = [
        'import fs from "node:fs"; fs.writeFileSync("pid", String(process.pid));',
        'for (;;) TEST("a", () => check(1));',
      ];
      const { start, read } = project({ "t.mjs": program(...source) });
      const { child, ended } = start(command);
      child.stdout.once("data", () => child.stdout.destroy());
      const { status, stderr } = await ended;
      check_eq([status, stderr], [141, ""]);
      await until(() => !isAlive(Number(read("pid"))));
    },
    "a closed pipe ends %s quietly",
    command.length > 1 ? "the command" : "a test",
  );
}

await TEST("the command passes a result on without waiting for the next", async () => {
  const running = project({
    "t.mjs": program('TEST("a", () => check(1));', "await sleep(30000);"),
  }).start([BIN, "t.mjs"]);
  await until(() => running.stdout === "ok 1 - t.mjs: a\n");
});

await TEST("a program that idles without test_done is told of it", async () => {
  const running = project({
    "t.mjs": FAST_TIME + program('TEST("a", () => check(setInterval(() => {}, 100)));'),
  }).start(["t.mjs"]);
  await until(() => /open: Timeout; .* call test_done/.test(running.stderr));
});

TEST("a program with open handles ends with its own status, and names them", () => {
  const run = runFast(
    'import net from "node:net";',
    'setInterval(() => {}, 100); net.createServer().listen(0, "127.0.0.1");',
    'TEST("a", () => check(1));',
    "test_done();",
  );
  check_int(run.status, "==", 0);
  check_match(run.stdout, /^1\.\.1\n# .* left open: (?=.*Timeout)(?=.*TCPServer)/m);
});

for (const [signal, test] of [
  ["SIGTERM", 'await TEST("open", async () => { BODY });'],
  ["SIGINT", 'if (TEST_RUN("open")) { await 0; BODY }'],
]) {
  await TEST(`${signal} reports the open test, cleans up, and is the status`, async () => {
    if (!test_have_prereq("POSIX")) return test_skip("no signals");
    const body =
      'check(1); test_when_finished(() => console.error("cleaned")); console.log("ready"); await sleep(9000);';
    const running = project({ "t.mjs": program(test.replace("BODY", body)) }).start(["t.mjs"]);
    await until(() => running.stdout.includes("ready"));
    running.child.kill(signal);
    const run = await running.ended;
    check_eq(
      [verdicts(run.stdout), run.signal, run.stderr],
      [["not ok 1 - open"], signal, "cleaned\n"],
    );
    check_match(run.stdout, `${signal} ended the program during test 1 "open"`);
  });
}

await TEST("a signal still ends a synchronous loop", async () => {
  const source = [
    'await TEST("a", async () => check(1));',
    'TEST("b", () => { console.log("ready"); for (;;); });',
  ];
  const running = project({ "t.mjs": program(...source) }).start(["t.mjs"]);
  await until(() => running.stdout.includes("ready"));
  running.child.kill("SIGTERM");
  check_str((await running.ended).signal, "SIGTERM");
});

TEST("under prove, only a failed test's diagnostics go to standard error", () => {
  const { node } = project({
    "t.mjs": program(
      'TEST("a", () => { test_msg("calm"); check(1); });',
      'TEST("b", () => check(0));',
    ),
  });
  check_str(
    node(["t.mjs"], { env: { HARNESS_ACTIVE: "1" } }).stderr,
    '# failed test 2 - b\n# check "0" failed at t.mjs:3\n',
  );
  check(node(["t.mjs"], { env: { HARNESS_ACTIVE: "1", HARNESS_IS_VERBOSE: "1" } }).stderr === "");
});

TEST("a failure counts even where the words for it cannot be loaded", () => {
  const run = runProgram(
    'import Module from "node:module"; Module.prototype.require = () => { throw new Error("no disk"); };',
    'TEST("a", () => { check(1); try { check_int(1, "==", 2); } catch {} });',
    'TEST("b", () => { throw new Error("boom"); });',
  );
  check_match(
    run.stdout,
    /^# check "1 == 2" failed at t.mjs:3\nnot ok 1 - a\n# threw Error: boom\n/,
  );
  check_eq(verdicts(run.stdout), ["not ok 1 - a", "not ok 2 - b", "1..2"]);
});

TEST("nor does a check throw there, or call a value unreadable", () => {
  const run = runProgram(
    'import Module from "node:module"; Module.prototype.require = () => { throw new Error("no disk"); };',
    'if (TEST_RUN("a")) { test_skip(); check(0); }',
    'TEST("b", () => define_check(() => check_int(3, "<", 2))());',
    'TEST("c", () => check_eq([1], [2]));',
  );
  check_transcript(
    run,
    1,
    "# skipping check '0' at t.mjs:3",
    "ok 1 - a # SKIP",
    '# check "check()" failed at t.mjs:4',
    "not ok 2 - b",
    '# check "[ 1 ] == [ 2 ]" failed at t.mjs:5',
    "not ok 3 - c",
    "1..3",
  );
});

TEST("stubs of node:path do not keep those words from loading", () => {
  const run = runProgram(
    'import path from "node:path"; import { stub } from "tapcheck/mock";',
    'TEST("a", () => { stub(path, "resolve", () => "/nowhere"); stub(path, "join"); check_eq([1], [2]); });',
  );
  check_match(run.stdout, "#    path: [0]: 1 vs 2\n");
});

TEST("a test may take Error.captureStackTrace away", () => {
  const { stdout } = runProgram(
    'await TEST("a", async () => { delete Error.captureStackTrace; await sleep(1); check_int(1, "==", 2) });',
  );
  check_match(stdout, /^# check "1 == 2" failed at t.mjs:2\n.*not ok 1 - a\n1..1\n$/s);
});

test_done();
