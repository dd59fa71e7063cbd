// node:test files: leaf tests, their failures, their logs and the command's options.
import {
  check,
  check_eq,
  check_match,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
  test_timeout,
} from "tapcheck";
import { threadProject } from "../../lib/in-thread.ts";
import { eventsIn, lines, verdicts } from "../../lib/project.ts";
import { readTap, reportOf } from "../../lib/verdict.ts";

test_timeout(120_000);

const NAMES = "{ before, describe, it, mock, test }";
const HEADS = {
  "a.test.ts": `import assert from "node:assert"; import ${NAMES} from "node:test"; type A = 1;`,
  "a.test.cts": `import assert from "node:assert"; import ${NAMES} from "node:test"; type A = 1;`,
  "a.test.cjs": `const assert = require("node:assert"), ${NAMES} = require("node:test");`,
};
/** The first of `source` is line 2. */
const inTypeScript = (...source) => lines(HEADS["a.test.ts"], ...source);
const withTests = (...source) => threadProject({ "a.test.ts": inTypeScript(...source) });
const statuses = ({ tests }) => tests.map((test) => `${test.status} ${test.description}`);
const SUITE = [
  'describe("math", () => {',
  '  it("adds", () => {});',
  '  it.skip("divides", () => {});',
  '  describe("lists, long", () => it("sorts", (t) => {',
  '    console.log("mine"); t.diagnostic("a note");',
  "    assert.deepStrictEqual([1, 3], [1, 2]);",
  "  }));",
  "});",
  'test("parent", async (t) => { await t.test("child", () => {}); });',
];

const THROUGH_HELPER = {
  "helper.ts": 'export { describe, it } from "node:test";',
  "helped.test.ts":
    'import { describe, it } from "./helper.ts"; describe("s", () => it("a", () => {}));',
};
const eventsOf = ({ tapcheck }) => eventsIn(tapcheck(["--reporter=json", "-j1"]).stdout);
/** One run has all the files that need no option of their own. */
const events = eventsOf(
  threadProject({
    ...Object.fromEntries(
      Object.entries(HEADS).map(([file, head]) => [file, lines(head, ...SUITE)]),
    ),
    ...THROUGH_HELPER,
    "failures.test.ts": inTypeScript(
      'describe("db", () => {',
      '  before(() => { throw new Error("refused"); });',
      '  it("reads", () => {}); });',
      'test("slow", { timeout: 5 }, (t) => new Promise((done) => t.signal.onabort = done).finally(clearInterval.bind(null, setInterval(() => {}, 99))));',
      'test("throws", () => { throw new TypeError("no", { cause: 7 }); });',
      'test("falsy", () => assert.ok(0));',
      'test("worded", () => assert.strictEqual("a", "b", "my words"));',
      'test("parent", async (t) => { await t.test("fine", () => {}); assert.fail("own"); });',
      'test("bundled", () => import.meta.env.MODE);',
    ),
    "exit.test.ts": inTypeScript(
      'describe("s", () => { it("a", () => {}); it("b", () => process.exit(0)); });',
    ),
    "string.test.ts": inTypeScript('const text = `\nimport { TEST } from "tapcheck";`;', ...SUITE),
  }),
);
const reportOn = (file) => ({
  tests: events.filter((event) => event.file === file && event.type === "test"),
  end: events.find((event) => event.file === file && event.type === "file-end"),
});
const suite = withTests(...SUITE);

for (const file of Object.keys(HEADS)) {
  TEST(`${file}: leaves are counted, named by their path and placed at their own line`, () => {
    const { tests, end } = reportOn(file);
    check_eq(
      tests.map((test) => [test.number, test.status, test.description, test.location.line]),
      [
        [1, "pass", "math > adds", 3],
        [1, "skip", "math > divides", 4],
        [1, "fail", "math > lists, long > sorts", 7],
        [2, "pass", "parent > child", 10],
      ],
    );
    check_eq([end.counts, end.notes], [{ pass: 2, fail: 1, skip: 1, todo: 0 }, []]);
    const notes = tests[2].notes.join("\n");
    check_match(notes, /^mine\nassert.deepStrictEqual failed\n {2}actual: .*3.*\nexpected: .*2/);
    check_match(notes, /diff: - actual, \+ expected\n[\s\S]*- +3,\n {2}\+ +2,[\s\S]*\na note$/);
  });
}

TEST("the flat stream keeps Node's lines, while JUnit and annotations have the leaves", () => {
  const { tapcheck, read } = suite;
  const run = tapcheck(["--junit=j.xml"], { env: { GITHUB_ACTIONS: "true" } });
  check_eq(verdicts(run.stdout), [
    "not ok 1 - a.test.ts: math",
    "ok 2 - a.test.ts: parent",
    "1..2",
  ]);
  check_match(run.stdout, "# tests: 1 passed, 1 failed\n");
  check_eq(read("j.xml").match(/<testcase /g).length, 4);
  check_match(read("j.xml"), /name="math &gt; lists, long &gt; sorts".* line="7"/);
  check_eq(run.stderr.match(/^::error file=\S+,line=\d+/gm), ["::error file=a.test.ts,line=7"]);
});

TEST("nothing that a test logs changes its verdict, here or under --raw", () => {
  const { tapcheck, spawned } = withTests(
    'import { execFileSync } from "node:child_process"; import fs from "node:fs";',
    'console.log("ok 1 - early");',
    'test("a", () => { console.log("not ok\\n1..9\\n  ---"); fs.writeSync(1, "not "); });',
    'test("b", () => { execFileSync(process.execPath, ["-p", "`Bail out!`"], { stdio: "inherit" }); });',
  );
  const flat = tapcheck();
  check_eq(verdicts(flat.stdout), ["ok 1 - a.test.ts: a", "ok 2 - a.test.ts: b", "1..2"]);
  const raw = spawned(["--raw", "a.test.ts"]);
  check_match(raw.stdout, /^TAP version 13\n# ok 1 - early\n[\s\S]*^# Bail out!$/m);
  check(!raw.stdout.includes("#@"));
  check_eq([statuses(readTap(raw.stdout)), raw.status, flat.status], [["pass a", "pass b"], 0, 0]);
});

TEST("--raw gives a failure's TAP and status", () => {
  const { stdout, status } = suite.spawned(["--raw", "a.test.ts"]);
  check_eq([statuses(readTap(stdout)), status], [["fail math", "pass parent"], 1]);
});

TEST("prove reads past a failure under --raw, and its user sees the cause", () => {
  if (!test_have_prereq("PROVE")) return test_skip("no prove");
  const { stdout, stderr, status } = withTests(
    'test("first", () => assert.deepStrictEqual({ a: 1 }, { a: "---\\n..." }));',
    ...SUITE,
  ).prove(["a.test.ts"]);
  check_match(stdout, /Tests: 3 Failed: 2\)\n +Failed tests: +1-2\n/);
  check_eq([stdout.includes("Parse errors"), status], [false, 1]);
  check_match(stderr, /^# not ok 1 - first\n[\s\S]*strictly deep-equal/m);
});

TEST("each kind of failure has one cause, at its line", () => {
  const { tests } = reportOn("failures.test.ts");
  check_eq(
    tests.map((test) => [test.status, test.description, test.reason, test.location.line]),
    [
      ["skip", "db > reads", '"db" failed', 4],
      ["fail", "db", "failed running before hook: threw Error: refused", 3],
      ["fail", "slow", "test timed out after 5ms", 5],
      ["fail", "throws", "threw TypeError: no", 6],
      ["fail", "falsy", "expected a truthy value", 7],
      ["fail", "worded", "my words", 8],
      ["pass", "parent > fine", "", 9],
      ["fail", "parent", "own", 9],
      [
        "fail",
        "bundled",
        "threw TypeError: Cannot read properties of undefined (reading 'MODE')",
        10,
      ],
    ],
  );
  check(tests[3].notes.includes("   cause: 7"));
  check_match(tests[8].notes.join("\n"), /^ +hint: .*--import-meta-env/m);
});

TEST("a failed root hook is one failure, which the whole file must run to repeat", () => {
  const { stdout } = withTests(
    'import { after } from "node:test"; after(() => { throw new Error("broke"); }); it("a", () => {});',
  ).tapcheck(["--reporter=pretty"]);
  check_match(stdout, "a top-level hook (test 2)\n  | threw Error: broke\n");
  check_match(stdout, "rerun: npx tapcheck a.test.ts\n1 passed, 1 failed\n");
});

TEST("an exit in mid-suite fails, keeps the results so far, and names the test", () => {
  const report = reportOn("exit.test.ts");
  check_eq(statuses(report), ["pass s > a"]);
  check_eq(
    [report.end.problem, report.end.notes],
    ["no plan", ['the last test to start was "s > b"']],
  );
});

TEST("--run and --skip pick by path and by top-level number", () => {
  const ran = (...args) => statuses(reportOf(suite, args)).filter((line) => !/^skip/.test(line));
  check_eq(ran("--run=adds"), ["pass math > adds"]);
  check_eq(ran("--run=math,!sorts"), ["pass math > adds"]);
  check_eq(ran("--run=2"), ["pass parent > child"]);
  check_eq(ran("--skip=a.test.ts.1"), ["pass parent > child"]);
  check_eq(suite.spawned(["--raw", "a.test.ts", "--run=adds"]).status, 0);
  check_eq(suite.tapcheck(["--run=adds"]).status, 0);
  check_match(suite.tapcheck(["--run=nothing"]).stdout, /^not ok .* picks no test$/m);
  const rerun = /^rerun: .*--run=(.*).$/m.exec(suite.tapcheck(["--reporter=pretty"]).stdout)[1];
  check_eq(ran(`--run=${rerun}`), ["fail math > lists, long > sorts"]);
});

TEST("--update says so on a Node whose node:test has no snapshots", () => {
  if (!process.version.startsWith("v20.")) return test_skip("this one has them");
  check_match(suite.tapcheck(["--update"]).stdout, "no snapshots before Node 22");
});

TEST("node:test is found through a helper, and without the fast loader", () => {
  check_eq(statuses(reportOn("helped.test.ts")), ["pass s > a"]);
  check_eq(statuses(reportOf(threadProject(THROUGH_HELPER), ["--no-cache"])), ["pass s > a"]);
});

TEST("an import of tapcheck in a string does not hide the runner", () => {
  check_eq(statuses(reportOn("string.test.ts"))[0], "pass math > adds");
});

TEST("a file that takes only mocks from node:test is read as any other", () => {
  const run = withTests('mock.fn(); console.log("not ok 1 - own\\n1..1");').tapcheck();
  check_eq(verdicts(run.stdout), ["not ok 1 - a.test.ts: own", "1..1"]);
});

test_done();
