// What 0.2.0 added for other programs to read: shards' streams, coverage, other runners' events,
// and JUnit for Jenkins and GitLab.
import path from "node:path";
import { check_eq, check_like, check_match, TEST } from "tapcheck";
import { check_verdicts, events, program, project, verdicts } from "../scratch.ts";
import { projectWith, released, SUITE } from "./scratch.ts";

const SHARDS = { "1.tap": released("shards/1.tap"), "2.tap": released("shards/2.tap") };
const lcov = (user, kind) => user.read("coverage/lcov.info").match(new RegExp(`^${kind}:.*`, "gm"));

TEST("stored shards merge with their details, coverage, threshold and times", () => {
  const user = project({ ...SUITE, ...SHARDS });
  const run = user.tapcheck(["1.tap", "2.tap", "--reporter", "json", "--timings", "timings.json"]);
  check_like(events(run, "test"), [
    { file: "t/t-a.ts", number: 1, status: "pass", description: "sign > of one", duration: 0.768 },
    { file: "t/t-a.ts", number: 2, status: "skip", location: { file: "t/t-a.ts", line: 5 } },
    {
      file: "t/t-b.ts",
      origin: "t/t-b.ts",
      status: "fail",
      notes: [
        'check "sign(-1) == "plus"" failed at t/t-b.ts:5',
        '   left: "minus"',
        '  right: "plus"',
      ],
    },
  ]);
  check_like(events(run, "file-end"), [
    { status: "pass" },
    { status: "fail", stderr: ["a warning"] },
  ]);
  check_like(events(run, "run-end"), [
    { ok: false, problems: ["coverage of lines is 75%, below the 100% of --coverage-lines"] },
  ]);
  check_eq(lcov(user, "DA"), ["DA:2,2", "DA:3,1", "DA:5,1", "DA:9,0"]);
  check_eq(JSON.parse(user.read("timings.json")), JSON.parse(released("timings.json")));
  check_eq(run.status, 1);
});

TEST("a new shard prints the lines that it did, and merges with a stored one", () => {
  const user = project({ ...SUITE, ...SHARDS });
  const first = user.tapcheck(["--shard", "1/2", "--coverage-lines", "100"]);
  check_verdicts(first, 0, ...verdicts(SHARDS["1.tap"]));
  user.write({ "1.tap": first.stdout });
  const merged = user.tapcheck(["1.tap", "2.tap", "--coverage-lines", "75", "--reporter", "json"]);
  check_like(events(merged, "run-end"), [{ problems: [], tests: { pass: 1, fail: 1, skip: 1 } }]);
  check_eq(lcov(user, "DA"), ["DA:2,2", "DA:3,1", "DA:5,1", "DA:9,0"]);
});

TEST("a stored shard that has lost its details fails the merge", () => {
  const user = project({ ...SUITE, ...SHARDS, "1.tap": SHARDS["1.tap"].replace('[{"type"', "[{") });
  const run = user.tapcheck(["1.tap", "2.tap", "--coverage-lines", "1", "--reporter", "json"]);
  check_match(run.stdout, /"problems?":\[?"[^"]*(damaged|1\.tap)/);
});

TEST("coverage counts statements' lines, and the comments leave code out", () => {
  const source = `export function never(a: number): number {
  /* c8 ignore next */
  a++;
  a++; /* v8 ignore next */
  /* c8 ignore next 2 */
  a++;
  a++;
  /* c8 ignore start */
  a++;
  /* c8 ignore stop */
  /* node:coverage disable */
  a++;
  /* node:coverage enable */
  /* istanbul ignore next */
  while (a > 9) {
    a--;
  }
  /* istanbul ignore if */
  if (a > 1) {
    a++;
  }
  /* istanbul ignore else */
  if (a > 2) {
    a++;
  } else {
    a--;
  }
  return a;
}
`;
  const user = project({
    "src/hints.ts": source,
    "src/ignored.ts": "/* istanbul ignore file */\nexport const a = () => 1;\n",
    "src/types.ts": "export type A = number;\n",
    "t/t-a.ts": program('import "../src/hints.ts";', 'TEST("a", () => check(true));'),
  });
  check_eq(user.tapcheck(["--coverage-include", "src"]).status, 0);
  check_eq(lcov(user, "SF"), [`SF:${path.join("src", "hints.ts")}`]);
  check_eq(lcov(user, "DA"), ["DA:19,0", "DA:23,0", "DA:24,0", "DA:28,0"]);
});

const RUNNERS = { "node-test.ts": released("node-test.ts"), "tape.ts": released("tape.ts") };

TEST("node:test and tape files give an event for each leaf test and assertion", () => {
  const user = projectWith(["tape"], RUNNERS);
  const run = user.tapcheck(["--reporter", "json", "-j", "1", "node-test.ts", "tape.ts"]);
  const tests = events(run, "test").toSorted((a, b) => a.file.localeCompare(b.file));
  check_like(tests, [
    { number: 1, status: "pass", description: "math > adds", notes: ["not ok 9 - only logged"] },
    { number: 1, status: "fail", description: "math > subtracts", location: { line: 6 } },
    { number: 1, status: "skip", description: "math > divides" },
    { number: 1, status: "pass", description: "text > has a length" },
    { number: 2, status: "fail", description: "text > is another", location: { line: 5 } },
  ]);
  check_match(tests[1].notes.join("\n"), "assert.equal failed\n  actual: 1\nexpected: 0\n");
  check_match(tests[4].notes.join("\n"), 'is another\n  actual: "a"\nexpected: "b"\n');
  check_eq(run.status, 1);
});

TEST("their flat stream has the runner's own lines, and --run picks by path", () => {
  const user = projectWith(["tape"], RUNNERS);
  check_verdicts(
    user.tapcheck(["node-test.ts", "tape.ts", "--run", "math > adds"]),
    1,
    "ok 1 - node-test.ts: math",
    "ok 2 - tape.ts: has a length",
    "not ok 3 - tape.ts: is another",
    "1..3",
  );
});

TEST("JUnit's names follow the variables of Jenkins and GitLab", () => {
  const user = project({ "src/price.test.tap": "ok 1 - a\n1..1\n" });
  const testcase = (env) => {
    const none = { JENKINS_URL: undefined, GITLAB_CI: undefined };
    user.tapcheck(["--junit", "junit.xml", "src/price.test.tap"], { env: { ...none, ...env } });
    return user.read("junit.xml").match(/<testcase [^>]*>/)[0];
  };
  check_match(testcase({}), 'classname="src/price.test.tap"');
  check_match(testcase({ JENKINS_URL: "set" }), 'classname="src.price_test_tap"');
  const gitlab = testcase({ GITLAB_CI: "true", CI_PROJECT_DIR: path.dirname(user.root) });
  for (const name of ["classname", "file"])
    check_match(gitlab, ` ${name}="${path.basename(user.root)}/src/price.test.tap"`);
});
