import fs from "node:fs";
import {
  check,
  check_eq,
  check_match,
  check_str,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
  test_timeout,
} from "tapcheck";
import { threadProject } from "../lib/in-thread.ts";
import { FAILING, lines, program, verdicts } from "../lib/project.ts";

test_timeout(60_000);

TEST("JUnit is well-formed whatever the text, and tells each kind of result", () => {
  if (!test_have_prereq("XMLLINT")) return test_skip("no xmllint");
  const { tapcheck, run } = threadProject({
    "t/t-a.ts": program(
      'await TEST("same", async () => check(await sleep(60) === undefined));',
      'TEST("same", () => {',
      '  console.log("\\x1b\\0]]>\\ud800\\uffff<&"); check(0); });',
      'TEST(\'"<skip>"\', () => test_skip("why"));',
      'TEST("todo", () => TEST_TODO(() => false));',
    ),
    "t/t-b.ts": "throw new Error('crash');",
    "t/t-c.ts": program('test_skip_all("all");'),
  });
  check_str(tapcheck(["--junit", "out/j.xml", "t/t-a.ts"]).stdout, tapcheck(["t/t-a.ts"]).stdout);
  tapcheck(["--junit", "out/j.xml"]);
  const query = (...paths) =>
    paths.map((xpath) =>
      run("xmllint", ["--xpath", `string(${xpath})`, "out/j.xml"]).stdout.trim(),
    );
  check_eq(
    query(
      "/testsuites/@tests",
      "count(//testcase)",
      "/testsuites/@failures",
      "/testsuites/@errors",
      "sum(//testsuite/@skipped)",
    ),
    ["6", "6", "1", "1", "3"],
  );
  check_eq(
    query(
      "//testcase[1]/@line",
      "//testcase[1]/@time >= 0.05",
      "//testcase[2]/@name",
      "//testcase[2]/@file",
      "//testcase[2]/@line",
    ),
    ["2", "true", "same (test 2)", "t/t-a.ts", "4"],
  );
  check_eq(
    query(
      "//testcase[3]/@name",
      "//testcase[3]/skipped/@message",
      "//testcase[4]/skipped/@message",
      "//failure/@message",
    ),
    ['"<skip>"', "why", "TODO", 'check "0" failed at t/t-a.ts:4'],
  );
  check_match(query("//failure")[0], "\\033\\000]]>");
  check_match(query("//testcase[@classname='t/t-b.ts']/error")[0], "Error: crash");
});

TEST("on GitHub, failures are annotated and summarised, and text stays text", () => {
  const { tapcheck, at, read, root } = threadProject({
    "pkg/t/t-a,b.ts": program(
      'TEST("5%, a:b <i>", () => { test_assert(TEST_LOCATION(), "x", false); test_msg("::error::%0A\\n##[error]"); });',
    ),
  });
  const env = {
    GITHUB_ACTIONS: "true",
    GITHUB_STEP_SUMMARY: at("summary.md"),
    GITHUB_WORKSPACE: fs.realpathSync(root),
  };
  const run = tapcheck([], { env, cwd: "pkg" });
  check_str(
    run.stderr,
    '::error file=pkg/t/t-a%2Cb.ts,line=2,title=t/t-a%2Cb.ts%3A 5%25%2C a%3Ab <i>::check "x" failed at t/t-a,b.ts:2%0A::error::%250A%0A##[error]\n',
  );
  check_eq(verdicts(run.stdout), ["not ok 1 - t/t-a,b.ts: 5%, a:b <i>", "1..1"]);
  check_match(
    read("summary.md"),
    /^### tapcheck failed\n\nTests: 0 passed, 1 failed.*&#60;i&#62;/s,
  );
  for (const reporter of ["tap", "pretty"])
    check(!/^\s*::|##\[/m.test(tapcheck([`--reporter=${reporter}`], { env, cwd: "pkg" }).stdout));
});

TEST("the JSON reporter prints one event a line", () => {
  const { stdout } = threadProject({ "t/t-a.ts": FAILING }).tapcheck(["--reporter=json"]);
  const events = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line, (key, value) => (key === "duration" ? typeof value : value)));
  const [file, reason, counts] = [
    "t/t-a.ts",
    'check "1 == 2" failed at t/t-a.ts:2',
    { pass: 0, fail: 1, todo: 0, skip: 0 },
  ];
  check_eq(events, [
    { type: "run-start", files: [file] },
    { type: "file-start", file },
    {
      type: "test",
      file,
      number: 1,
      status: "fail",
      description: "fails",
      reason,
      notes: [reason, "   left: 1", "  right: 2"],
      duration: "number",
      location: { file, line: 2 },
      failures: [
        {
          message: 'check "1 == 2" failed',
          place: `${file}:2`,
          operator: "==",
          actual: "1",
          expected: "2",
          values: [],
          stack: [`${file}:2`],
        },
      ],
    },
    {
      type: "file-end",
      file,
      status: "fail",
      counts,
      notes: [],
      stderr: [],
      notices: [],
      duration: "number",
    },
    {
      type: "run-end",
      ok: false,
      tests: counts,
      files: { pass: 0, fail: 1, skip: 0 },
      problems: [],
      notices: [],
      duration: "number",
    },
  ]);
});

TEST("on GitHub, a crashed file is annotated too", () => {
  const { stderr } = threadProject({ "t.mjs": "throw 1" }).tapcheck(["t.mjs"], {
    env: { GITHUB_ACTIONS: "true" },
  });
  check_match(stderr, /^::error file=t.mjs,title=.*::exited with status 1 before any test%0A/);
});

TEST("GitHub's ten annotations go to different files and lines, and one more says so", () => {
  const loop = 'for (let n = 0; n < 60; n++) TEST("again", () => check(false));';
  const many = Array.from({ length: 10 }, () => 'TEST("x", () => check(false));');
  const { stderr } = threadProject({
    "t/t-a.ts": program(loop, ...many),
    "t/t-b.ts": FAILING,
    "missing.tap": "# tapcheck shard 1/2\n1..0\n",
  }).tapcheck(["t", "missing.tap"], { env: { GITHUB_ACTIONS: "true" } });
  check_eq(stderr.match(/^::\w+ (file=.*?,line=\d+|title=.*?(?=::))/gm), [
    "::error title=the merge lacks shard 2/2",
    "::error file=t/t-a.ts,line=2",
    "::error file=t/t-b.ts,line=2",
    ...[3, 4, 5, 6, 7, 8, 9].map((line) => `::error file=t/t-a.ts,line=${line}`),
    "::warning title=62 more failed",
  ]);
});

TEST("JUnit names a file as Jenkins splits it, and as GitLab links it", () => {
  const { tapcheck, read, root } = threadProject({ "pkg/src/a/b.test.ts": FAILING });
  const names = (env) => {
    const none = { JENKINS_URL: "", GITLAB_CI: "" };
    tapcheck(["--junit=../j.xml"], { cwd: "pkg", env: { ...none, ...env } });
    return /classname="(.*?)".* file="(.*?)"/.exec(read("j.xml")).slice(1);
  };
  const CI_PROJECT_DIR = fs.realpathSync(root);
  check_eq(names({}), ["src/a/b.test.ts", "src/a/b.test.ts"]);
  check_eq(names({ JENKINS_URL: "set" }), ["src.a.b_test_ts", "src/a/b.test.ts"]);
  check_eq(names({ GITLAB_CI: "true", CI_PROJECT_DIR }), [
    "pkg/src/a/b.test.ts",
    "pkg/src/a/b.test.ts",
  ]);
});

TEST("JUnit has a failure's values, and short names for leaves that share name and number", () => {
  const { tapcheck, read } = threadProject({
    "a.test.mjs": lines(
      'import assert from "node:assert"; import { describe, it } from "node:test";',
      'describe("s", () => { for (let n = 0; n < 500; n++) it("x", () => assert.strictEqual(n && "<", "<")); });',
    ),
  });
  tapcheck(["--junit=j.xml"]);
  const names = read("j.xml").match(/(?<=<testcase name="s &gt; )[^"]*/g);
  check_eq(new Set(names).size, 500);
  check_eq(
    [...names.slice(0, 3), names.at(-1)],
    ["x", "x (test 1)", "x (test 1) (2)", "x (test 1) (499)"],
  );
  check_match(
    read("j.xml"),
    '</failure><properties><property name="operator" value="strictEqual"/><property name="actual" value="0"/><property name="expected" value="&quot;&lt;&quot;"/></properties>',
  );
});

test_done();
