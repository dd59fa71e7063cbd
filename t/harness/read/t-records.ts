// Under the command, a failure's place and kind come from the runtime's records, not its wording.
import { check_eq, check_match, TEST, test_done, test_have_prereq, test_skip } from "tapcheck";
import { threadProject } from "../../lib/in-thread.ts";
import { eventsIn, program } from "../../lib/project.ts";
import { readTap } from "../../lib/verdict.ts";

const pretty = (...source) =>
  threadProject({ "t.ts": program(...source) }).tapcheck(["--reporter=pretty", "t.ts"]).stdout;
const rerunOf = (report) => /^rerun: (.*)/m.exec(report)?.[1];
const failedIn = (run) =>
  eventsIn(run.stdout)
    .filter(({ type, status }) => type === "test" && status === "fail")
    .map(({ reason, location }) => [reason, location?.line]);

TEST("a logged line that reads like a failure is not taken for one", () => {
  const { tapcheck } = threadProject({
    "t.ts": program(
      'TEST("a", () => { console.log("threw up at elsewhere.ts:9");',
      "check(false) });",
    ),
  });
  check_eq(failedIn(tapcheck(["--reporter=json", "t.ts"])), [
    ['check "false" failed at t.ts:3', 3],
  ]);
});

TEST("a fault of the file is not charged to the test that follows it", () => {
  const { tapcheck } = threadProject({
    "t.ts": program("check(true);", 'TEST("a", () => check(false));'),
  });
  check_eq(failedIn(tapcheck(["--reporter=json", "t.ts"])), [
    ['check "false" failed at t.ts:3', 3],
    ["BUG: check outside of test at t.ts:2", 2],
  ]);
});

TEST("the rerun command picks real tests only", () => {
  check_eq(rerunOf(pretty('TEST("a", () => check(true));', "test_plan(1);")), "npx tapcheck t.ts");
  check_eq(
    rerunOf(pretty('TEST("a", () => { throw new Error("after test, outside of test") });')),
    "npx tapcheck t.ts --run=1",
  );
});

TEST("the line of the file's faults is never the last finished test", () => {
  if (!test_have_prereq("POSIX")) return test_skip("no signals");
  const { tapcheck } = threadProject({
    "t.ts": program(
      'await TEST("a", async () => check(true));',
      'process.kill(process.pid, "SIGTERM"); await sleep(60_000);',
    ),
  });
  check_match(tapcheck(["t.ts"]).stdout, /^not ok \d - t.ts: .*last finished: test 1 "a"$/m);
});

TEST("the time spent importing is added up, and is no note", () => {
  const { loading, tests } = readTap("#@ loaded 12.5\n#@ loaded 2\nok 1\n1..1\n");
  check_eq([loading, tests[0].notes], [14.5, []]);
});

TEST("a damaged leaf is passed over, and cannot hide a failure", () => {
  const { status, problem } = readTap("#@ leaves tape\n#@ leaf not o\nnot ok 1\n1..1\n");
  check_eq([status, problem], ["fail", "tape reported a failure of no single test"]);
});

TEST("a recording has no records, and is read by its wording", () => {
  const { tapcheck } = threadProject({
    "a.tap": '# check "x" failed at a.ts:7\nnot ok 1 - a\n1..1\n',
  });
  check_eq(failedIn(tapcheck(["--reporter=json", "a.tap"])), [['check "x" failed at a.ts:7', 7]]);
});

test_done();
