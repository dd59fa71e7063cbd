// Clean-ups, temporary directories, time limits, prerequisites and selection.
import fs from "node:fs";
import {
  check,
  check_eq,
  check_int,
  check_match,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
  test_when_finished,
} from "tapcheck";
import {
  check_refused,
  check_transcript,
  PASSING,
  program,
  project,
  runFast,
  runProgram,
  verdicts,
} from "../lib/project.ts";

TEST("clean-ups run newest first, past one that throws, and the file's come last", () => {
  const run = runProgram(
    'test_when_finished(async () => { await sleep(1); test_msg("file"); });',
    'await TEST("a", async () => {',
    '  test_when_finished(() => test_msg("first"));',
    '  test_when_finished(() => { throw "bad"; });',
    '  test_when_finished(async () => { await sleep(5); test_msg("third"); });',
    "  check(1);",
    "});",
    'if (TEST_RUN("b")) { check(1); test_when_finished(async () => { await sleep(1); test_msg("block"); }); }',
  );
  check_transcript(
    run,
    1,
    "# third",
    '# clean-up threw "bad"',
    "#      at: t.mjs:3",
    "# first",
    "not ok 1 - a",
    "# block",
    "ok 2 - b",
    "# file",
    "1..2",
  );
});

TEST("a failing clean-up of the file fails the file", () => {
  const run = runProgram(
    "test_when_finished(() => Promise.reject(1));",
    'TEST("a", () => check(1));',
    "test_done();",
  );
  check_eq(
    [verdicts(run.stdout), run.status],
    [["ok 1 - a", "not ok 2 - a clean-up of the file failed", "1..2"], 1],
  );
});

TEST("after a time-out the clean-ups run, and the test is no longer heard", () => {
  const run = runFast(
    "test_timeout(30);",
    'await TEST("a", async () => { test_when_finished(() => test_msg("cleaned")); await sleep(300); check(0); throw 1; });',
    'await TEST("b", async () => { test_timeout(0); await sleep(400); check(1); });',
    'TEST("c", () => { for (const end = Date.now() + 50; Date.now() < end; ) check(1); });',
    'if (TEST_RUN("d")) { check(1); await sleep(5000); }',
  );
  const late = (line) => `# test timed out after 30 ms at t.mjs:${line}`;
  check_transcript(
    run,
    1,
    late(3),
    "# cleaned",
    "not ok 1 - a",
    "ok 2 - b",
    late(5),
    "not ok 3 - c",
    late(6),
    "not ok 4 - d",
  );
});

TEST("an async test has a default limit", () => {
  const run = runFast(
    "setInterval(() => {}, 1000);",
    'await TEST("a", () => new Promise(() => {}));',
    "process.exit(test_done());",
  );
  check_match(
    run.stdout,
    "# test timed out after 10000 ms at t.mjs:3\n#    hint: test_timeout(ms)",
  );
});

TEST("a test may wait on an unreferenced timer", () => {
  const run = runProgram(
    'await TEST("a", () => new Promise((done) => setTimeout(() => done(check(1)), 50).unref()));',
  );
  check_transcript(run, 0, "ok 1 - a", "1..1");
});

TEST("a temporary directory goes with its test, unless --debug keeps it", () => {
  const { tapcheck } = project({
    "t.mjs": program(
      'TEST("a", () => { process.chdir(test_tmpdir()); test_msg("in " + process.cwd()); check(0); });',
    ),
  });
  const directoryOf = (run) => /^# in (.*)/m.exec(run.stdout)[1];
  check(!fs.existsSync(directoryOf(tapcheck(["t.mjs"]))));
  const debugged = tapcheck(["--debug", "t.mjs"]);
  test_when_finished(() => fs.rmdirSync(directoryOf(debugged)));
  check_match(debugged.stdout, `keeping temporary directory ${directoryOf(debugged)}`);
});

TEST("a prerequisite is probed once, when it is first asked for", () => {
  const run = runProgram(
    'test_prereq("YES", () => { test_msg("probed"); return true; }); test_prereq("NO", () => false); test_prereq("UNASKED", () => test_msg("never"));',
    'TEST("a", () => check_eq([test_have_prereq("YES", "!NO"), test_have_prereq("!YES"), test_have_prereq("YES", "NO")], [true, false, false]));',
  );
  check_transcript(run, 0, "# probed", "ok 1 - a", "1..1");
});

const NAMES = ["parses text", "parses bytes", "prints text", "a.b (c)", "slow one"];
const FIVE = program(
  `for (const name of ${JSON.stringify(NAMES)}) TEST(name, () => { process.stderr.write("."); check(1); });`,
);
const ranIn = (run) =>
  verdicts(run.stdout)
    .flatMap((line) => /^ok (\d)(?!.*SKIP)/.exec(line)?.[1] ?? [])
    .join("");

for (const [selector, expected] of Object.entries({
  "1-4, !parses": "34",
})) {
  TEST(`--run=${selector}`, () => {
    const run = project({ "t.mjs": FIVE }).node(["t.mjs", `--run=${selector}`]);
    check_eq(
      [ranIn(run), run.stderr.length, verdicts(run.stdout).length, run.status],
      [expected, expected.length, 6, 0],
    );
  });
}

TEST("selection by variable, and through tapcheck", () => {
  const { node, tapcheck } = project({ "t/t-a.mjs": FIVE, "t/t-b.mjs": PASSING });
  check_eq(ranIn(node(["t/t-a.mjs"], { env: { TAPCHECK_RUN: "3" } })), "3");
  for (const args of [
    ["-r", "slow"],
    ["--no-isolate", "--run=slow"],
    ["--", "--run=slow"],
  ]) {
    const run = tapcheck(args);
    check_eq([ranIn(run), run.status], ["5", 0]);
  }
});

TEST("selection through prove", () => {
  if (!test_have_prereq("PROVE")) return test_skip("no prove");
  const { prove } = project({ "t/t-a.mjs": FIVE });
  check_eq(ranIn(prove(["-v", "t/t-a.mjs", "::", "--run=3"])), "3");
});

TEST("test_picked tells whether the next test would run, and picks nothing itself", () => {
  const { node } = project({
    "t.mjs": program(
      'import { test_group, test_picked } from "tapcheck";',
      'const ask = () => test_msg("%j", ["a", "b"].map(test_picked));',
      'ask(); test_group("g", ask); TEST("c", () => check(1)); ask();',
    ),
  });
  const answers = (flag) => node(["t.mjs", flag]).stdout.match(/\[.*\]|picks no test$/gm);
  check_eq(answers("--run=g > a,2"), [
    "[false,false]",
    "[true,false]",
    "[true,true]",
    "picks no test",
    "picks no test",
  ]);
});

TEST("a selector that picks nothing, or is malformed, is no pass", () => {
  const { node, tapcheck } = project({ "t/t-a.mjs": FIVE, "t/t-b.mjs": PASSING });
  for (const run of [node(["t/t-a.mjs", "--run=typo"]), tapcheck(["--run=typo"])]) {
    check_int(run.status, "==", 1);
    check_match(run.stdout, /^not ok \d - the selector "typo" picks no test$/m);
  }
  check_transcript(
    node(["t/t-a.mjs", "--run=3-1"]),
    1,
    'Bail out! # bad selector "3-1": the range 3-1 runs backwards',
  );
  for (const selector of ["1,,2", "0", "!", "-"])
    check_refused(tapcheck([`--run=${selector}`]), "bad --run");
});

TEST("--immediate stops at the first failure, in a file and in a run", () => {
  const source = program(
    'TEST("a", () => check(1));',
    'if (TEST_RUN("b")) check(0);',
    'TEST("c", () => check(1));',
  );
  const { node, tapcheck } = project({ "t/t-a.mjs": source, "t/t-b.mjs": PASSING });
  check_eq(verdicts(node(["t/t-a.mjs", "--immediate"]).stdout), [
    "ok 1 - a",
    "not ok 2 - b",
    "1..2",
  ]);
  const run = tapcheck(["-i"]);
  check_eq(
    [verdicts(run.stdout), run.status],
    [["ok 1 - t/t-a.mjs: a", "not ok 2 - t/t-a.mjs: b", "1..2"], 1],
  );
});

test_done();
