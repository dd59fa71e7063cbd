// A failure names its real cause, and a check goes to the right test.
import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { check_transcript, program, project, runProgram, verdicts } from "../lib/project.ts";

TEST("a TEST_RUN in an async helper takes its caller's checks", () => {
  const run = runProgram(
    "async function start(name) { await sleep(1); return TEST_RUN(name); }",
    'for (const name of ["a", "b", "c"]) if (await start(name)) check(true);',
  );
  check_transcript(run, 0, "ok 1 - a", "ok 2 - b", "ok 3 - c", "1..3");
});

const BUS = [
  'import { EventEmitter } from "node:events"; const bus = new EventEmitter(); const target = new EventTarget();',
  'const timer = setInterval(() => { bus.emit("tick", 1); target.dispatchEvent(new Event("tick")); }, 5);',
  'const hear = (name, want) => TEST(name, () => new Promise((done) => bus.once("tick", (n) => done(check_eq(n, want)))));',
];

TEST("a check in a listener of something shared goes to the only running test", () => {
  const run = runProgram(
    ...BUS,
    'await hear("right", 1); await hear("wrong", 2);',
    'await TEST("target", () => new Promise((done) => target.addEventListener("tick", () => done(check(1)), { once: true })));',
    "clearInterval(timer);",
  );
  check_eq(verdicts(run.stdout), ["ok 1 - right", "not ok 2 - wrong", "ok 3 - target", "1..3"]);
});

TEST("but not to one of two, and no other stray check is adopted", () => {
  const run = runProgram(
    ...BUS,
    'await Promise.all([hear("a", 1), hear("b", 1)]); clearInterval(timer);',
    'TEST("c", () => sleep(5)); check(true);',
  );
  check_eq(run.stdout.match(/^# BUG: check outside of test/gm)?.length, 3);
  check(!/^ok/m.test(run.stdout));
});

TEST("every error of a SuppressedError shows, at its own line", () => {
  const source = program(
    'TEST("a", () => {',
    '  using one = { [Symbol.dispose]() { throw new Error("third"); } };',
    '  using two = { [Symbol.dispose]() { throw "second"; } };',
    '  throw new Error("first");',
    "});",
  );
  const { stdout } = project({ "t.ts": source }).tapcheck(["--raw", "t.ts"]);
  check_match(
    stdout,
    /^# threw Error: first\n# +at: t.ts:5\n# +then: "second"\n# +then: Error: third\n# +at: t.ts:3\n/,
  );
  check(!stdout.includes("t.ts:1"));
});

TEST("a test without checks hears of as_checks only if it asserts", () => {
  const asserting = runProgram('import assert from "node:assert";', 'TEST("a", () => assert(1));');
  check_match(asserting.stdout, /test has no checks at t.mjs:3\n# +hint: .*as_checks/);
  check(!runProgram('TEST("assert(1)", () => {}); // expect(1)').stdout.includes("hint"));
});

TEST("an uncaught error under a fake clock is not blamed on the clock", () => {
  const run = runProgram(
    'import { fake_clock } from "tapcheck/mock";',
    'await TEST("a", () => { fake_clock(); setImmediate(() => { throw 1; }); return sleep(1); });',
  );
  check_transcript(run, 1, "# uncaught 1", "#      at: t.mjs:3", "not ok 1 - a", "1..1");
});

TEST("a check that strays while a test runs says whose callback it is in", () => {
  const { stdout } = runProgram(
    'setTimeout(() => check(true), 5); TEST("a", () => check(setTimeout(() => check(true), 10)));',
    'await TEST("b", async () => check(!(await sleep(50))));',
  );
  check_match(stdout, /check outside of test.*\n# +hint: .*here no test, not test 2/);
  check_match(stdout, /check after test 1.*\n# +hint: .*here test 1, not test 2/);
});

TEST("a check in a worker thread fails the file", () => {
  const run = project({
    "t.mjs": program(
      'import { Worker } from "node:worker_threads";',
      'await TEST("a", () => new Promise((done) => new Worker("./w.mjs").on("exit", () => done(check(1)))));',
    ),
    "w.mjs": program("check(false); check(false);"),
  }).node(["t.mjs"]);
  check_eq(verdicts(run.stdout), [
    "ok 1 - a",
    "not ok 2 - a check was made in a worker thread",
    "1..2",
  ]);
  check_eq(run.status, 1);
});

TEST("a function that is merely called emit is no event", () => {
  const run = runProgram(
    "function emit() { check(true); } setTimeout(() => emit(), 5); setTimeout(() => ({ emit }).emit(), 5);",
    'await TEST("checks nothing", () => sleep(50));',
  );
  check_eq(run.stdout.match(/^# BUG: check outside of test/gm)?.length, 2);
  check_match(run.stdout, /^not ok 1 - checks nothing$/m);
});

test_done();
