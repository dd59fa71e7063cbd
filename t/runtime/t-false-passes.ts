// Broken test files. Each must be red directly, under prove and under tapcheck, and say why.
import {
  check,
  check_eq,
  check_int,
  check_match,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
} from "tapcheck";
import { BIN, FAST_TIME, program, project, verdicts } from "../lib/project.ts";

const OK = 'TEST("fine", () => check(true));';
const NEVER = "await new Promise(() => {});";

// A name, the program, the cause that it must name, and its test lines and plan.
const CASES = [
  [
    "exit in a test",
    [OK, 'TEST("quits", () => { check(1); process.exit(0); });', OK],
    'exited with status 0 during test 2 "quits"',
    ["ok 1", "not ok 2"],
  ],
  [
    "exit between tests",
    [OK, "process.exit(0);", OK],
    "exited with status 0 before test_done()",
    ["ok 1", "not ok 2"],
  ],
  [
    "exit with a met plan",
    ["test_plan(1);", OK, "process.exit(0);"],
    "before test_done()",
    ["1..1", "ok 1", "not ok 2"],
  ],
  [
    "exit with a test in flight",
    ['TEST("a", async () => { check(1); await sleep(50); });', "process.exit(test_done());"],
    'during test 1 "a"',
    ["not ok 1"],
  ],
  [
    "exit with status 256",
    ['TEST("a", () => check(0));', "test_done(); process.exit(256);"],
    "failed at",
    ["not ok 1", "1..1"],
  ],
  [
    "an exit listener that clears the status",
    ['process.on("exit", () => { process.exitCode = 0; });', 'TEST("a", () => check(0));'],
    "failed at",
    ["not ok 1", "1..1"],
  ],
  [
    "an exit listener that exits with 0",
    ['process.on("exit", () => process.exit(0));', 'TEST("a", () => check(0));'],
    "failed at",
    ["not ok 1", "1..1"],
  ],
  [
    "removed listeners",
    ["process.removeAllListeners();", 'TEST("a", () => { check(1); process.exit(0); });'],
    "exited with status 0",
    ["not ok 1"],
  ],
  [
    "an exit code set by the code",
    [OK, "process.exitCode = 3;"],
    "process.exitCode to 3",
    ["ok 1", "not ok 2", "1..2"],
  ],
  [
    "a test that never settles",
    [`await TEST("stuck", async () => { check(1); ${NEVER} });`, OK],
    'test 1 "stuck" awaits a promise that never settles',
    ["not ok 1", "ok 2", "1..2"],
  ],
  [
    "a block that never settles",
    [`if (TEST_RUN("stuck")) { check(1); ${NEVER} }`],
    'never settles during test 1 "stuck"',
    ["not ok 1"],
  ],
  ["a top level that never settles", [OK, NEVER, OK], "never settles", ["ok 1", "not ok 2"]],
  [
    "an async main that never settles",
    [`async function main() { ${OK} ${NEVER} ${OK} test_done(); }`, "main();"],
    "never settles",
    ["ok 1", "not ok 2"],
  ],
  [
    "an async main that throws",
    [`async function main() { ${OK} await 0; throw new Error("lost"); }`, "main();"],
    "unhandled rejection: Error: lost",
    ["ok 1", "not ok 2"],
  ],
  [
    "a late check during another test",
    [
      'TEST("A", () => { check(1); setTimeout(() => check(0), 5); });',
      'await TEST("B", async () => { await sleep(60); check(1); });',
    ],
    'check after test 1 "A" ended',
    ["ok 1", "ok 2", "not ok 3", "1..3"],
  ],
  [
    "a late check after the plan",
    ['TEST("A", () => { check(1); setTimeout(() => check(1), 5); });', "test_done();"],
    'check after test 1 "A" ended',
    ["ok 1", "1..1", "not ok 2"],
  ],
  [
    "a late exception",
    [
      'TEST("A", () => { check(1); setTimeout(() => { throw new Error("late"); }, 5); });',
      'await TEST("B", async () => { await sleep(60); check(1); });',
    ],
    'after test 1 "A": uncaught Error: late',
    ["ok 1", "ok 2", "not ok 3", "1..3"],
  ],
  [
    "a late exception from a block",
    [
      'if (TEST_RUN("A")) { check(1); setTimeout(() => { throw 1; }, 5); }',
      'if (TEST_RUN("B")) { await sleep(60); check(1); }',
      "test_done();",
    ],
    'after test 1 "A": uncaught 1',
    ["ok 1", "ok 2", "not ok 3", "1..3"],
  ],
  [
    "a test after test_done",
    [OK, "test_done();", OK],
    "test after test_done()",
    ["ok 1", "1..1", "not ok 2"],
  ],
  [
    "check_rejects without await",
    ['TEST("a", () => { check(1); check_rejects(Promise.reject(1)); });'],
    "async check was not awaited at t/t-check_rejects-without-await.mjs:2",
    ["not ok 1", "1..1"],
  ],
  [
    "an async TEST_TODO without await",
    ['TEST("a", () => { check(1); TEST_TODO(async () => check(0)); });'],
    "not awaited",
    ["not ok 1", "1..1"],
  ],
  [
    "a promise as the condition",
    ['TEST("a", () => check(Promise.resolve(false)));'],
    "await it",
    ["not ok 1", "1..1"],
  ],
  [
    "a function as the condition",
    ['TEST("a", () => check(() => false));'],
    "call it",
    ["not ok 1", "1..1"],
  ],
  ["no checks", ['TEST("a", () => true);'], "test has no checks", ["not ok 1", "1..1"]],
  [
    "a body given to TEST_RUN",
    ['TEST_RUN("a", () => check(0)); check(1);'],
    "TEST_RUN does not call a function",
    ["not ok 1", "1..1"],
  ],
  ["no body", ['TEST("a");'], "TEST needs a function", ["not ok 1", "1..1"]],
  [
    "throw undefined",
    ['TEST("a", () => { check(1); throw undefined; });', OK],
    "threw undefined",
    ["not ok 1", "ok 2", "1..2"],
  ],
  [
    "a rejected string",
    ['await TEST("a", () => Promise.reject("no"));', OK],
    'threw "no"',
    ["not ok 1", "ok 2", "1..2"],
  ],
  [
    "an unhandled rejection",
    ['await TEST("a", async () => { check(1); Promise.reject(new Error("x")); });', OK],
    "unhandled rejection: Error: x",
    ["not ok 1", "ok 2", "1..2"],
  ],
  [
    "an unhandled rejection from a sync test",
    ['TEST("a", () => { check(1); Promise.reject(1); });', OK],
    'after test 1 "a": unhandled rejection',
    ["ok 1", "ok 2", "not ok 3", "1..3"],
  ],
  [
    "an exception in a callback",
    ['await TEST("a", () => new Promise(() => setTimeout(() => { throw new Error("x"); })));', OK],
    "uncaught Error: x",
    ["not ok 1", "ok 2", "1..2"],
  ],
  ["no tests", [""], "the file has no tests", ["not ok 1", "1..1"]],
  ["a syntax error", ["TEST(("], "SyntaxError", []],
  ["a missing import", ['import "./missing.js";', OK], "missing.js", []],
  [
    "check_throws of a value",
    ['TEST("a", () => check_throws(42));'],
    "pass a function",
    ["not ok 1", "1..1"],
  ],
  [
    "check_throws of an async function",
    ['TEST("a", () => check_throws(async () => { throw 1; }));'],
    "use await check_rejects",
    ["not ok 1", "1..1"],
  ],
  [
    "a misused check inside a todo",
    ['TEST("a", () => TEST_TODO(() => check_int(1, "=", 1)));'],
    "is an operator",
    ["not ok 1", "1..1"],
  ],
  [
    "an unknown prerequisite before a skip",
    ['TEST("a", () => test_have_prereq("TYPO") || test_skip());'],
    'unknown prerequisite "TYPO"',
    ["not ok 1", "1..1"],
  ],
  [
    "exactly 256 failures",
    ['for (let i = 0; i < 256; i++) TEST("a", () => check(0));'],
    "failed at",
    undefined,
  ],
];

const fileOf = (name) => `t/t-${name.replaceAll(" ", "-")}.mjs`;
const { node, tapcheck, prove, write } = project(
  Object.fromEntries(CASES.map(([name, source]) => [fileOf(name), FAST_TIME + program(...source)])),
);

for (const [name, , cause, expected] of CASES) {
  TEST(name, () => {
    const direct = node([fileOf(name)]);
    check_int(direct.status, ">", 0);
    check_match(direct.stdout + direct.stderr, cause);
    if (expected)
      check_eq(
        verdicts(direct.stdout).map((line) => line.replace(/ - .*/, "")),
        expected,
      );
  });
}

/** Each case's part of some output, and its cause. The pattern finds a piece and names its file. */
function partsOf(output, pattern) {
  const parts = new Map();
  for (const [text, file] of output.matchAll(pattern))
    parts.set(file, (parts.get(file) ?? "") + text);
  return CASES.map(([name, , cause]) => [parts.get(fileOf(name)) ?? `nothing of ${name}`, cause]);
}

for (const flags of [[], ["--no-isolate"]]) {
  TEST(`each fails under tapcheck ${flags}`, () => {
    const { status, stdout } = tapcheck(flags);
    check_int(status, "==", 1);
    check_match(stdout, `# files: 0 passed, ${CASES.length} failed`);
    for (const [part, cause] of partsOf(
      stdout,
      /(?:^#.*\n)*^(?:not )?ok \d+ - (t\/\S+?mjs).*\n/gm,
    )) {
      check_match(part, cause);
      check_match(part, /^not ok/m);
    }
  });
}

TEST("each fails under prove", () => {
  if (!test_have_prereq("PROVE")) return test_skip("no prove");
  // The shell puts each file's name among the diagnostics, which prove passes on.
  const exec = ["--exec", `sh named.sh ${process.execPath} ${BIN} --raw`];
  write({ "named.sh": 'echo "FILE $4" >&2; exec "$@"' });
  const { status, stdout, stderr } = prove([...exec, "--ext", ".mjs", "t"]);
  check(status !== 0);
  const summary = stdout.slice(stdout.indexOf("Test Summary Report"));
  for (const [name] of CASES) check_match(summary, `\n${fileOf(name)} `);
  for (const [part, cause] of partsOf(stderr, /^FILE (\S+)\n(?:(?!FILE ).*\n)*/gm))
    check_match(part, cause);
});

test_done();
