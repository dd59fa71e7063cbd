// tape files, and files that only their own runner can run.
import fs from "node:fs";
import path from "node:path";
import { check_eq, check_match, TEST, test_done, test_timeout } from "tapcheck";
import { threadProject } from "../../lib/in-thread.ts";
import { lines, program, ROOT, verdicts } from "../../lib/project.ts";
import { reportOf } from "../../lib/verdict.ts";

test_timeout(120_000);

function withTape(files) {
  const scratch = threadProject(files);
  const tape = path.join(ROOT, "node_modules", "tape");
  fs.symlinkSync(tape, scratch.at("node_modules/tape"), "junction");
  return scratch;
}

const TAPE = [
  'test("signs", (t) => { console.log("ok"); t.ok(1);',
  '  t.equal("c++", "c  ");',
  '  t.test("inner", (t) => { t.pass("fine"); t.end(); }); t.end(); });',
  'test.skip("later", () => {});',
];

for (const [file, head] of [
  ["a.test.ts", 'import test from "tape"; type A = 1;'],
  ["a.test.cjs", 'const test = require("tape");'],
]) {
  TEST(`${file}: tape's test names head their assertions, and logs are only logs`, () => {
    const scratch = withTape({ [file]: lines(head, ...TAPE) });
    const { tests, end } = reportOf(scratch);
    check_eq(
      tests.map((test) => [test.status, test.description]),
      [
        ["pass", "signs > should be truthy"],
        ["fail", "signs > should be strictly equal"],
        ["pass", "signs > inner > fine"],
        ["skip", "later"],
      ],
    );
    check_eq(
      [tests[0].notes, tests[1].location, end.problem],
      [["ok"], { file, line: 3 }, undefined],
    );
    check_match(tests[1].notes.join("\n"), '  actual: "c++"\nexpected: "c  "\n');
    check_eq(verdicts(scratch.tapcheck().stdout), [
      `ok 1 - ${file}: should be truthy`,
      `not ok 2 - ${file}: should be strictly equal`,
      `ok 3 - ${file}: fine`,
      "1..3",
    ]);
  });
}

TEST("a harness that a tape test makes for itself is not reported", () => {
  const report = reportOf(
    withTape({
      "a.test.cjs": lines(
        'const test = require("tape");',
        'test("outer", (t) => { const inner = test.createHarness(); inner.createStream();',
        '  inner("inner", (i) => { i.fail(); i.end(); t.pass("ran"); t.end(); }); });',
      ),
    }),
  );
  check_eq(
    [report.tests.map((test) => test.description), report.end.status],
    [["outer > ran"], "pass"],
  );
});

TEST("an option that cannot apply to a file says so", () => {
  const scratch = withTape({ "a.test.cjs": lines('const test = require("tape");', ...TAPE) });
  const { end } = reportOf(scratch, ["--run=x", "--update", "--skip=a.test.cjs.1", "-i"]);
  check_eq(
    end.notices.map((notice) => notice.split(" ")[0]),
    ["--run", "--skip", "--update", "--immediate"],
  );
  check_match(scratch.spawned(["--raw", "a.test.cjs", "--update"]).stderr, "--update does not");
  check_eq(
    reportOf(threadProject({ "a.test.js": 'console.log("ok\\n1..1")' }), ["--run=x"]).end.notices,
    ["--run does not apply to this file, so all of it ran"],
  );
});

TEST("a file for another runner gets one line that names it", () => {
  const { tapcheck } = threadProject({
    "package.json": { type: "module", devDependencies: { mocha: "*" } },
    "a.test.ts": 'import { it } from "vitest"; it("a", () => {});',
    "b.test.ts": 'import { it } from "@jest/globals"; it("a", () => {});',
    "c.test.cjs": 'describe("a", () => {});',
    "d.test.ts": 'import { test } from "uvu"; test.run();',
    "e.test.ts": 'jest.mock("./x");',
    "f.test.ts": 'import type { A } from "./a.ts"; export type B = A extends 1 ? 1 : 2;',
    "node_modules/uvu/index.js": 'exports.test = { run: () => console.log("Total: 1") };',
  });
  const { stdout, status } = tapcheck();
  check_eq(
    stdout
      .split("\n")
      .slice(0, 5)
      .map((line) => /written for (\w+): run it with npx \1 /.exec(line)?.[1] ?? line),
    ["vitest", "jest", "mocha", "uvu", "jest"],
  );
  check_match(stdout, "or change its import line (see tapcheck's docs/migrating.md)\n");
  check_match(stdout, /^not ok 6 - f.test.ts: holds only types, .*\n1..6$/m);
  check_eq(status, 1);
});

TEST("a file that only mentions another runner keeps its own error", () => {
  const { stdout } = threadProject({
    "a.test.ts": '// import { it } from "vitest";\nthrow new Error(\'require("mocha")\');',
    "b.test.ts": program('describe("a", () => TEST("b", () => check(true)));'),
    "c.test.ts": 'import { it } from "node:test"; describe("a", () => it("b"));',
  }).tapcheck();
  check_eq(
    [stdout.includes("written for"), stdout.match(/^# .*describe is not defined/gm).length],
    [false, 2],
  );
});

TEST("a set-up module that imports tapcheck leaves the verdict to node:test", () => {
  const file = (body) => `import test from "node:test"; test("one", () => { ${body} });`;
  const { stdout } = threadProject({
    "set-up.mjs": 'import { beforeEach } from "tapcheck/describe"; beforeEach(() => {});',
    "a.test.mjs": file(""),
    "b.test.mjs": file("throw new Error();"),
  }).tapcheck(["--import", "./set-up.mjs"]);
  check_eq(stdout.match(/^(not )?ok .*/gm), [
    "ok 1 - a.test.mjs: one",
    "not ok 2 - b.test.mjs: one",
  ]);
});

test_done();
