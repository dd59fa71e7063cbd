// JUnit, GitHub, JSON, shards and coverage.
import fs from "node:fs";
import path from "node:path";
import {
  check,
  check_eq,
  check_int,
  check_match,
  check_str,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
  test_timeout,
} from "tapcheck";
import {
  BIN,
  check_refused,
  FAILING,
  lines,
  PASSING,
  program,
  project,
  ROOT,
  verdicts,
} from "../lib/project.ts";

test_timeout(60_000);

TEST("JUnit is well-formed whatever the text, and tells each kind of result", () => {
  if (!test_have_prereq("XMLLINT")) return test_skip("no xmllint");
  const { tapcheck, run } = project({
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
  const { tapcheck, at, read, node } = project({
    "pkg/t/t-a,b.ts": program(
      'TEST("5%, a:b <i>", () => { test_assert(TEST_LOCATION(), "x", false); test_msg("::error::%0A\\n##[error]"); });',
    ),
  });
  const env = {
    GITHUB_ACTIONS: "true",
    GITHUB_STEP_SUMMARY: at("summary.md"),
    GITHUB_WORKSPACE: node(["-p", "process.cwd()"]).stdout.trim(),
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
  const { stdout } = project({ "t/t-a.ts": FAILING }).tapcheck(["--reporter=json"]);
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

await TEST("parallel shards cover every file once, and their merge misses no death", async () => {
  const names = ["t/t-a.ts", "t/t-b.ts", "t/t-c.ts", "t/t-d.ts"];
  const { start, write, tapcheck, read, at } = project(
    Object.fromEntries(names.map((name) => [name, PASSING])),
  );
  const shards = await Promise.all(
    [1, 2, 3].map((index) => start([BIN, `--shard=${index}/3`]).ended),
  );
  for (const [index, shard] of shards.entries())
    write({ [`shard-${index + 1}.tap`]: shard.stdout });
  const merge = () => tapcheck(["shard-*.tap", "--junit=all.xml"]);
  check_eq(
    [...shards, merge()].map((run) => run.status),
    [0, 0, 0, 0],
  );
  check_eq(
    Array.from(
      read("all.xml").matchAll(/<testcase name="passes" classname="(.*?)"/g),
      ([, name]) => name,
    ),
    names,
  );
  check_str(tapcheck(["--shard=1/3"]).stdout, shards[0].stdout);
  for (const damaged of ["", shards[0].stdout.split("ok 2")[0]]) {
    write({ "shard-1.tap": damaged });
    check_int(merge().status, "==", 1);
  }
  fs.rmSync(at("shard-1.tap"));
  check_match(merge().stdout, /^not ok 3 - the merge lacks shard 1\/3$/m);
  const empty = tapcheck(["--shard=5/5"]);
  check_eq([verdicts(empty.stdout), empty.status], [["1..0 # SKIP this shard has no files"], 0]);
});

const COVERED = {
  "src/types.ts": "export interface Shape { side: number }\n",
  "src/lib.ts": lines(
    'import type { Shape } from "./types.ts";',
    "",
    "export function used(shape: Shape): number {",
    "  return shape.side;",
    "}",
    "",
    "export function unused(): number {",
    "  return 2;",
    "}",
  ),
  "t/t-a.ts": program(
    'import { used } from "../src/lib.ts";',
    'TEST("a", () => check(used({ side: 1 })));',
  ),
};

for (const [type, ...flags] of [
  ["module"],
  ["commonjs"],
  ["module", "--no-isolate"],
  ["module", "--no-cache"],
]) {
  TEST(`only the uncalled function is uncovered: ${[type, ...flags].join(" ")}`, () => {
    const { tapcheck, read, has } = project({ ...COVERED, "package.json": { type } });
    tapcheck(flags);
    const run = tapcheck(["--coverage", ...flags]);
    check_eq([verdicts(run.stdout), run.status], [["ok 1 - t/t-a.ts: a", "1..1"], 0]);
    check_match(run.stderr, /lib.ts .* 8-9/);
    const lcov = read("coverage/lcov.info").replaceAll("\\", "/");
    check_eq(lcov.match(/^(SF:.*|DA:\d+,0|FNDA:.*|BRDA:.*,0)$/gm), [
      "SF:src/lib.ts",
      "FNDA:1,used",
      "FNDA:0,unused",

      "DA:8,0",
      "DA:9,0",
    ]);
    check(has("coverage/lcov-report/lib.ts.html"));
  });
}

TEST("a missed threshold fails the run, in the TAP too", () => {
  const { tapcheck } = project({ ...COVERED, "src/unloaded.ts": "export const a = 1;\n" });
  check_int(tapcheck(["--coverage-lines=60", "--coverage-functions=50"]).status, "==", 0);
  const run = tapcheck(["--coverage-functions=51"]);
  check_match(
    run.stdout,
    /^not ok 2 - coverage of functions is 50%, below the 51% of --coverage-functions\n1..2$/m,
  );
  check_int(run.status, "==", 1);
  check_match(tapcheck(["--coverage-include=src/**"]).stderr, /unloaded.ts +\| +0/);
  check_int(tapcheck(["--coverage-exclude=src/**", "--coverage-lines=1"]).status, "==", 1);
});

TEST("without c8, one line says what to install", () => {
  const { node, at } = project({ "t/t-a.mjs": "" }, { installed: false });
  for (const [from, to] of [
    ["bin", "bin"],
    ["dist", "dist"],
    ["node_modules/commander", "node_modules/commander"],
  ]) {
    fs.cpSync(path.join(ROOT, from), at(`copy/${to}`), { recursive: true });
  }
  check_refused(
    node(["copy/bin/tapcheck.cjs", "--coverage"]),
    /^tapcheck: --coverage needs c8: npm install --save-dev c8\n$/,
  );
});

TEST("on GitHub, a crashed file is annotated too", () => {
  const { stderr } = project({ "t.mjs": "throw 1" }).tapcheck(["t.mjs"], {
    env: { GITHUB_ACTIONS: "true" },
  });
  check_match(stderr, /^::error file=t.mjs,title=.*::exited with status 1 before any test%0A/);
});

test_done();
