// --reporter tap13 and tap14. t/consumers/ has the tools that are too heavy for this suite.
import fc from "fast-check";
import { Parser } from "tap-parser";
import {
  check_eq,
  check_match,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
  test_timeout,
} from "tapcheck";
import { yamlBlock } from "../../src/reporters/yaml-block.ts";
import { splitLines, visible } from "../../src/system/text.ts";
import { RED } from "../consumers/sample.ts";
import { threadProject } from "../lib/in-thread.ts";
import { check_transcript, lines } from "../lib/project.ts";
import { check_property, hostileText, SEED } from "../lib/property.ts";
import { readTap } from "../lib/verdict.ts";

test_timeout(60_000);

const GROUPS = lines(
  'import { check, check_eq, TEST, test_group, test_skip } from "tapcheck";',
  'TEST("not > a group", () => { console.log("logged"); check(true); });',
  'test_group("a > b", () => test_group("c", () => TEST("fails", () => check_eq(1, 2))));',
  'test_group("a > b", () => TEST("# 1", () => test_skip("why")));',
);
const YAML = [
  "  ---",
  `  error: 'check "1 == 2" failed'`,
  "  operator: '=='",
  "  actual: 1",
  "  expected: 2",
  "  at: 'test (a.test.ts:3)'",
  "  stack: |",
  "    a.test.ts:3",
  "  diff: |",
  ...["--- actual", "+++ expected", "- 1", "+ 2"].map((line) => `    ${line}`),
  "  ...",
];
const SKIPPED = 'console.log("1..0 # SKIP no database");';
const indented = (...texts) => texts.map((text) => `    ${text}`);
const NESTED = [
  "# logged",
  "ok 1 - not > a group",
  "# Subtest: a > b",
  ...indented(
    "# Subtest: c",
    ...indented("not ok 1 - fails", ...YAML, "1..1"),
    "not ok 1 - c",
    "1..1",
  ),
  "not ok 2 - a > b",
  "# Subtest: a > b",
  ...indented("# skipping test - why", "ok 1 - \\# 1 # SKIP why", "1..1"),
  "ok 3 - a > b",
  "1..3",
];

TEST("tap13 is flat, with a heading for each file, and what passing tests log is kept out", () => {
  const run = threadProject({ "a.test.ts": GROUPS, "b.test.js": SKIPPED }).tapcheck([
    "--reporter=tap13",
  ]);
  check_transcript(
    run,
    1,
    "TAP version 13",
    "# a.test.ts",
    "ok 1 - a.test.ts: not > a group",
    "not ok 2 - a.test.ts: a > b > c > fails",
    ...YAML,
    "ok 3 - a.test.ts: a > b > \\x23 1 # SKIP why",
    "# b.test.js",
    "ok 4 - b.test.js # SKIP no database",
    "1..4",
  );
  check_eq(run.stderr, lines("# a.test.ts: not > a group:", "# logged"));
});

TEST("tap14, as a key, has a subtest for each file and each group, whatever their names", () => {
  const { tapcheck, spawned, has } = threadProject({
    "package.json": { type: "module", tapcheck: { reporter: "tap14", junit: "j.xml" } },
    "a.test.ts": GROUPS,
    "b.test.js": SKIPPED,
    "exits.js": 'console.log("ok 1\\n1..1"); process.exitCode = 3;',
  });
  check_transcript(spawned(["--raw", "a.test.ts"]), 1, "TAP version 14", ...NESTED);
  check_transcript(spawned(["--raw", "b.test.js"]), 0, "TAP version 14", "1..0 # SKIP no database");
  check_eq([spawned(["--raw", "exits.js"]).status, has("j.xml")], [3, false]);
  check_transcript(
    tapcheck(),
    1,
    "TAP version 14",
    "# Subtest: a.test.ts",
    ...indented(...NESTED),
    "not ok 1 - a.test.ts",
    "# Subtest: b.test.js",
    "    1..0",
    "ok 2 - b.test.js # SKIP no database",
    "1..2",
  );
});

TEST("both are read back with the same verdicts, beside JUnit, annotations and --failed", () => {
  const { tapcheck, read } = threadProject({
    ...RED,
    "t/t-c.mjs":
      'import { describe, it } from "node:test"; describe("s {", () => it("a", () => {}));',
  });
  const readBack = (...args) => {
    const { stdout, stderr } = tapcheck([...args, "--junit=j.xml"], {
      env: { GITHUB_ACTIONS: "true" },
    });
    check_eq([stderr.match(/^::error/gm).length, read("j.xml").match(/<failure/g).length], [3, 2]);
    const { tests, problem } = readTap(stdout);
    check_eq(problem, undefined);
    return tests;
  };
  const flat = readBack("--reporter=tap13");
  check_eq(flat.map(({ status }) => status).join(), "pass,fail,skip,fail,todo,pass,fail,pass");
  check_eq(flat[3].description, "t/t-a.ts: awkward # todo: <&> \\");
  check_eq(flat[1].location, { file: "t/t-a.ts", line: 4 });
  const files = (tests) => tests.map(({ status, description }) => `${status} ${description}`);
  const failed = ["fail t/t-a.ts", "fail t/t-b.ts"];
  check_eq(files(readBack("--reporter=tap14")), [...failed, "pass t/t-c.mjs"]);
  check_eq(files(readBack("--reporter=tap14", "--failed")), failed);
});

TEST("no name changes the counts of tap-parser or tapcheck", () => {
  const texts = fc.sample(hostileText, { seed: SEED, numRuns: 300 });
  const { tapcheck } = threadProject({
    "t.mjs": lines(
      'import { check, TEST, test_group, test_skip } from "tapcheck";',
      `for (const text of ${JSON.stringify(texts)}) test_group(text, () => {`,
      "  TEST(text, () => { console.log(text); check(true); });",
      "  TEST(text, () => { console.log(text); throw new Error(text); });",
      "  TEST(text, () => test_skip(text)); });",
    ),
  });
  for (const reporter of ["tap13", "tap14"]) {
    const { stdout } = tapcheck([`--reporter=${reporter}`, "t.mjs"]);
    const tests = Parser.parse(stdout, { flat: true }).filter(([type]) => type === "assert");
    const statuses = tests.map(([, { ok, skip }]) => (skip ? "skip" : ok ? "pass" : "fail"));
    check_eq(statuses.join(), Array(texts.length).fill("pass,fail,skip").join());
    check_eq([readTap(stdout).status, readTap(stdout).problem], ["fail", undefined]);
  }
});

/** A stream of one failure that has these texts everywhere. */
function streamOf(number, [message, value, note]) {
  const details = ["left", "note", "diff"].map((label) => ({ label, text: `<${value}` }));
  const failures = [{ message, place: note || "a.ts:1", details }];
  return `not ok ${number}\n${yamlBlock({ description: "", notes: splitLines(note), failures })}`;
}
const TEXTS = fc.tuple(hostileText, hostileText, hostileText);

TEST("any text stays text in the YAML", () => {
  const shown = (text) => splitLines(text).map(visible).join("\n").replaceAll("\ufeff", "\\ufeff");
  check_property(500, [TEXTS], (texts) => {
    const tap = `TAP version 13\n${streamOf(1, texts)}1..1\n`;
    const events = Parser.parse(tap, { strict: true });
    const { error, actual, details } = events.find(([type]) => type === "assert")[1].diag;
    const value = shown(`<${texts[1]}`);
    return [
      [error, actual, details, events.some(([type]) => type === "extra"), readTap(tap).problem],
      [shown(texts[0]), value, [{ note: value }], false, undefined],
    ];
  });
});

TEST("prove parses all of it, and under prove --raw shows a failure", () => {
  if (!test_have_prereq("PROVE")) return test_skip("no prove");
  const samples = [
    ...fc.sample(TEXTS, { seed: SEED, numRuns: 300 }),
    Array(3).fill("\\\n".repeat(50_000)),
  ];
  const stream = samples.map((texts, index) => streamOf(index + 1, texts)).join("");
  const { run, prove } = threadProject({
    "package.json": { type: "module", tapcheck: { reporter: "tap13" } },
    "all.tap": `TAP version 13\n${stream}1..301\n`,
    "a.test.ts": GROUPS,
  });
  const all = run("prove", ["--exec", "cat", "all.tap"]).stdout;
  check_eq(
    [/Tests: 301 Failed: 301/.test(all), /Parse errors.*/.exec(all)?.[0]],
    [true, undefined],
  );
  const { stdout, stderr } = prove(["a.test.ts"]);
  check_match(stdout, /Tests: 3 Failed: 1\)/);
  check_match(stderr, /^# FAIL a.test.ts: a > b > c > fails\n.*\n# +left: 1$/m);
});

test_done();
