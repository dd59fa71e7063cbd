import { check_eq, check_int, check_match, TEST, test_done } from "tapcheck";
import {
  check_transcript,
  FAST_TIME,
  program,
  project,
  runFast,
  verdicts,
} from "../lib/project.ts";

const IMPORTS =
  'import { test_group } from "tapcheck"; import { stub_value } from "tapcheck/mock"; const shared = { value: "real" };';

/** A test file whose first line of `lines` is line 3. */
const grouped = (...lines) => program(IMPORTS, ...lines);
const run = (...lines) => project({ "t.mjs": grouped(...lines) }).node(["t.mjs"]);

const NESTED = grouped(
  'test_group("outer", () => {',
  '  TEST("a", () => check(true));',
  '  test_group("100% inner", () => { if (TEST_RUN("b %d", 1)) check(true); });',
  '  test_group("", () => TEST("c", () => check(true)));',
  "});",
  'TEST("d", () => check(true));',
);

TEST("names go before descriptions, and TAP stays flat", () => {
  const dir = project({ "t.mjs": NESTED });
  const names = ["outer > a", "outer > 100% inner > b 1", "outer > c", "d"];
  const oks = names.map((name, index) => `ok ${index + 1} - ${name}`);
  check_transcript(dir.node(["t.mjs"]), 0, ...oks, "1..4");
  const picked = dir.node(["t.mjs", "--run=inner,d"]).stdout;
  check_eq(picked.match(/^ok \d(?=.*SKIP)/gm), ["ok 1", "ok 3"]);
});

TEST("snapshots are kept under the whole name", () => {
  const dir = project({
    "t.mjs": grouped(
      'import { check_snapshot } from "tapcheck/snapshot";',
      'for (const name of ["x", "y"]) test_group(name, () => TEST("same", () => check_snapshot(name)));',
    ),
  });
  dir.node(["t.mjs", "--update"]);
  check_match(dir.read("t.mjs.snap"), /x > same.*y > same/s);
  check_int(dir.node(["t.mjs"]).status, "==", 0);
});

TEST("time limits, mocks and clean-ups end with the group", () => {
  const result = run(
    'await test_group("g", async () => {',
    '  test_timeout(20); stub_value(shared, "value", "fake");',
    '  test_when_finished(() => test_msg("first, and so last"));',
    '  test_when_finished(async () => { await 0; test_msg("%s", shared.value); });',
    '  await test_group("in", () => { TEST("slow", async () => check(!(await sleep(200)))); });',
    '  TEST("mocked", () => check_eq(shared.value, "fake"));',
    "});",
    'await TEST("after", async () => { await sleep(60); check_eq(shared.value, "real"); });',
  );
  check_transcript(
    result,
    1,
    "# test timed out after 20 ms at t.mjs:7",
    "not ok 1 - g > in > slow",
    "ok 2 - g > mocked",
    "# fake",
    "# first, and so last",
    "ok 3 - after",
    "1..3",
  );
});

TEST("a group lasts until its last test, and says whether all passed", () => {
  const result = run(
    'const slow = test_group("g", () => {',
    '  test_when_finished(() => test_msg("cleaned"));',
    '  TEST("slow", async () => check(!(await sleep(20))));',
    "});",
    'const bad = test_group("h", () => test_group("i", () => TEST("bad", () => check(false))));',
    'test_msg("%s %s", await slow, bad);',
  );
  check_match(
    result.stdout,
    /^ok 1 - g > slow\n.*not ok 2 - h > i > bad\n# cleaned\n# true false\n/s,
  );
});

TEST("an exception ends the group, and the file goes on and fails", () => {
  const result = run(
    'test_group("sync", () => { test_when_finished(() => test_msg("cleaned")); throw new Error("a"); });',
    'await test_group("async", async () => { await 0; throw "b"; });',
    'test_group("block", () => { if (TEST_RUN("c")) throw new Error("c"); });',
    'test_group("skip", () => { if (TEST_RUN("d")) { test_skip(); throw new Error("d"); } });',
    'test_group("dirty", () => test_when_finished(() => { throw new Error("e"); }));',
    'TEST("last", () => check(true));',
  );
  check_eq(verdicts(result.stdout), [
    "not ok 1 - block > c",
    "ok 2 - skip > d # SKIP",
    "ok 3 - last",
    'not ok 4 - group "sync" threw Error: a (and 3 more)',
    "1..4",
  ]);
  check_match(
    result.stdout,
    /at: t.mjs:3\n.*# cleaned\n# group "async" threw "b"\n# +at: t.mjs:4/s,
  );
  check_match(result.stdout, /a clean-up of group "dirty" failed/);
});

TEST("groups that are not awaited overlap, each with its own blocks, and test_done waits", () => {
  const result = run(
    'for (const name of ["x", "y"]) test_group(name, async () => {',
    '  if (TEST_RUN("block")) { await sleep(name === "x" ? 1 : 40); check(true); }',
    '  await TEST("next", async () => check(true));',
    "});",
    'TEST("outside", () => check(true));',
    "test_done();",
  );
  const names = ["x > block", "y > block", "outside", "x > next", "y > next"];
  check_transcript(result, 0, ...names.map((name, index) => `ok ${index + 1} - ${name}`), "1..5");
});

TEST("a group's mocks reach no test outside it", () => {
  const result = run(
    'test_group("g", async () => { stub_value(shared, "value", "fake"); await sleep(5); });',
    'TEST("outside", () => check_eq(shared.value, "real"));',
    'test_group("sync", () => { stub_value(shared, "value", "fake"); test_when_finished(() => sleep(5)); });',
    'TEST("next", () => check_eq(shared.value, "real"));',
  );
  check_match(result.stdout, /^# BUG: group "g" has mocks in place.*\n.*await the group/);
  check_match(result.stdout, /\nok 1 - outside\nok 2 - next\nnot ok 3 - [^(]*\n1..3/);
});

TEST("a group that never settles fails the file, in CommonJS and in a shared process", () => {
  const source = grouped(
    'test_group("all", async () => {',
    '  await TEST("a", async () => check(!(await sleep(1))));',
    '  await test_group("hangs", () => new Promise(() => {}));',
    '  TEST("b", () => check(true));',
    "});",
  );
  const dir = project({ "t/t-a.cts": source, "t/t-b.mjs": NESTED, "fast.mjs": FAST_TIME });
  check_eq(verdicts(dir.tapcheck(["--import=./fast.mjs", "--raw", "t/t-a.cts"]).stdout), [
    "ok 1 - all > a",
    "ok 2 - all > b",
    'not ok 3 - group "all > hangs" awaits a promise that never settles at t/t-a.cts:5',
    "1..3",
  ]);
  const shared = dir.tapcheck(["--import=./fast.mjs", "--no-isolate", "-j1"]);
  check_match(shared.stdout, /never settles/);
  check_match(shared.stdout, /^ok \d+ - t\/t-b.mjs: d$/m);
  check_int(shared.status, "==", 1);
});

TEST("and so does one that hangs beside an open handle", () => {
  const result = runFast(
    IMPORTS,
    'await test_group("g", () => { const timer = setInterval(() => {}, 50);',
    "  test_when_finished(() => clearInterval(timer)); return new Promise(() => {}); });",
  );
  check_match(result.stdout, /^not ok 1 - group "g" timed out after 10000 ms at t.mjs:3$/m);
});

TEST("a block that times out ends only its group", () => {
  const result = run(
    'await test_group("g", async () => { test_timeout(10); TEST_RUN("a"); await sleep(100); check(true); TEST_RUN("lost"); });',
    'TEST("b", () => check(true));',
  );
  check_eq(verdicts(result.stdout), ["not ok 1 - g > a", "ok 2 - b", "1..2"]);
});

TEST("an exit inside a group fails the file, and runs the clean-ups", () => {
  const result = run(
    'test_group("g", () => { test_when_finished(() => test_msg("cleaned")); TEST("a", () => check(1)); process.exit(test_done()); });',
  );
  check_match(
    result.stdout,
    /# cleaned\n.*not ok 2 - the program exited with status 0 in group "g"/s,
  );
  check_int(result.status, "==", 1);
});

TEST("wrong uses", () => {
  const { stdout } = run(
    'test_group("no body");',
    'TEST("a", () => test_group("inside", () => {}));',
    'test_group("g", () => { setTimeout(() => TEST("late", () => check(true))); });',
    "await sleep(20); test_done();",
    'test_group("after", () => {});',
    'test_group("generator", function* () {});',
  );
  check_eq(stdout.match(/(?<=^# BUG: ).*/gm), [
    "test_group needs a name and then a function at t.mjs:3",
    "group inside a test at t.mjs:4",
    'test after group "g" ended at t.mjs:5',
    "group after test_done() at t.mjs:7",
    "test_group needs a name and then a function at t.mjs:8",
  ]);
});

TEST("a skipped file runs no group", () =>
  check_transcript(
    run('test_skip_all("no"); test_group("g", () => test_msg("ran"));'),
    0,
    "1..0 # SKIP no",
  ),
);

test_done();
