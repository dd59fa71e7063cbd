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
import { threadProject } from "../../lib/in-thread.ts";
import {
  check_refused,
  check_transcript,
  eventsIn,
  FAILING,
  PASSING,
  program,
  verdicts,
} from "../../lib/project.ts";

const all = (names, content = "") => Object.fromEntries(names.map((name) => [name, content]));

TEST("discovery finds the usual names, outside the usual folders", () => {
  const found = ["a.test.tsx", "src/b.test.mjs", "t/deep/t0001-x.cts", "t/perl.t", "t/t-a.ts"];
  const passedOver = [
    "src/t-shirt.ts",
    "x.t",
    "t/helper.ts",
    "t/t-a.d.ts",
    "t/t-a.ts.snap",
    "t/fixtures/t-b.ts",
    "dist/a.test.js",
    "build/a.test.js",
    ".git/a.test.js",
    "node_modules/p/a.test.js",
  ];
  const { tapcheck } = threadProject(all([...found, ...passedOver]));
  check_transcript(tapcheck(["--dry-run"]), 0, ...found);
  check_transcript(
    tapcheck(["--dry-run", "t/helper.ts", "./t/fixtures", "src/*.{ts,mjs}", "t/../t/helper.ts"]),
    0,
    "src/b.test.mjs",
    "src/t-shirt.ts",
    "t/fixtures/t-b.ts",
    "t/helper.ts",
  );
});

TEST(
  "a test file in a directory that is not searched gets a notice, until it runs or is skipped",
  () => {
    const hidden = [".github/a.test.mjs", "src/commands/build/ok.test.ts", "t/fixtures/t-b.ts"];
    const { tapcheck } = threadProject({ ...all(hidden, FAILING), "src/ok.test.ts": PASSING });
    const run = tapcheck();
    check_eq(verdicts(run.stdout), ["ok 1 - src/ok.test.ts: passes", "1..1"]);
    check_match(run.stderr, `tapcheck: passed over ${hidden.join(", ")}, because`);
    check_match(tapcheck(["--dry-run", "src"]).stderr, '"tapcheck src/commands/build"');
    check_eq(tapcheck(["--dry-run", "src", "src/commands/build"]).stderr, "");
    check_eq(tapcheck(["--dry-run", "--skip=.github,**/build,t/fixtures"]).stderr, "");
    check_refused(
      tapcheck(["src/commands"]),
      /no test files in .*\npassed over src\/commands\/build/,
    );
  },
);

TEST("compiled copies, installed packages and other checkouts get no notice", () => {
  const { tapcheck } = threadProject(
    all([
      "src/a.test.ts",
      "dist/stale.test.js",
      "build/src/a.test.js",
      "src/build/a.test.cjs",
      "build/node_modules/p/b.test.js",
      ".worktrees/next/.git",
      ".worktrees/next/src/a.test.ts",
    ]),
  );
  const { stdout, stderr } = tapcheck(["--dry-run"]);
  check_eq([stdout, stderr], ["src/a.test.ts\n", ""]);
});

TEST("what git ignores gets no notice", () => {
  if (!test_have_prereq("GIT")) return test_skip("no git");
  const { tapcheck, run, write } = threadProject(all(["a.test.ts", "build/stale.test.js"]));
  run("git", ["init"]);
  check_match(tapcheck(["--dry-run"]).stderr, "passed over build/stale.test.js");
  write({ ".gitignore": "/build" });
  check_eq(tapcheck(["--dry-run"]).stderr, "");
});

TEST("where nothing has the usual names, other runners' are tried, without their helpers", () => {
  const tests = {
    "src/__tests__/a.tsx": PASSING,
    "src/b.spec.ts": "export const shared = 1;",
    "test/c.ts": 'import "./lib/server.js"; import "./utils.ts";',
    "test/utils.ts": 'export const shared = 1;\ntest("is a test after all", () => {});',
    "tests/deep/d.cjs": 'console.log("ok\\n1..1");',
  };
  const { tapcheck, write } = threadProject({
    ...tests,
    ...all(["src/b.ts", "test/a.d.ts", "test/fixtures/a.js", "test/sample.js"]),
    "test/lib/server.ts": "assert(1);",
    "test/setup.ts": 'import "./c.test";',
    "tests/data.js": "export default ['ok'];",
  });
  const run = tapcheck(["--dry-run"]);
  check_transcript(run, 0, ...Object.keys(tests));
  check_match(
    run.stderr,
    "helpers, and not run: test/lib/server.ts, test/sample.js, test/setup.ts and 1 more;",
  );
  check_transcript(tapcheck(["--dry-run"], { cwd: "tests" }), 0, "deep/d.cjs");
  write({ "src/e.test.ts": "" });
  check_transcript(tapcheck(["--dry-run"]), 0, "src/e.test.ts");
  check_transcript(tapcheck(["--dry-run", "tests/deep"]), 0, "tests/deep/d.cjs");
});

TEST("a file is a helper by what it does, whatever its names, comments and strings say", () => {
  const looped = 'import go from "node:test";\nfor (const name of "ab") {\n  go(name);\n}';
  const tests = {
    "test/_kit-user.js": 'import { scenario } from "./kit.js"; scenario(); export const a = 1;',
    "test/a.js": 'import "./shared.js"; import "./server.js";\n// import "./b.js";\nassert(1);',
    "test/b.js": "const text = `\nexport const a = 1;`; assert(text);",
    "test/cycle-1.js": 'import "./cycle-2.js"; import { scenario } from "./kit.js"; scenario();',
    "test/cycle-2.js": 'import "./cycle-1.js"; import { scenario } from "./kit.js"; scenario();',
    "test/helpers/main.ts": 'import { TEST as t } from "tapcheck"; (() => t("a"))(); export {};',
    "test/mocks.cjs": 'describe("by a global", () => {}); exports.a = 1;',
    "test/shared.js": looped,
    "test/support.ts": 'import { it as a } from "tapcheck/describe"; a("b"); export const c = 1;',
    "test/timer.js":
      'import test from "node:test"; import fs from "node:fs"; export const a = 1; fs.stat(".", () => test("a"));',
    "test/unreadable.js": "export const = ;",
    "test/utils.ts": 'import { TEST_RUN } from "tapcheck"; if (TEST_RUN("a")) {}',
    "test/wrapped.js": 'import go from "wrapper"; export const a = 1; go("a", () => {});',
  };
  const { tapcheck, has } = threadProject({
    ...tests,
    "test/kit.js": 'import { TEST } from "tapcheck"; export const scenario = () => TEST("a");',
    "test/server.js": "listen();",
    "test/globals.js": 'import * as all from "tapcheck/describe"; Object.assign(globalThis, all);',
    "test/_text.js": 'export default `\ntest("a", () => {});`; const it = () => {}; it();',
    "test/unused.cjs": 'exports.is = require("tapcheck").define_check(() => {});',
  });
  check_transcript(tapcheck(["--dry-run", "--import=./test/globals.js"]), 0, ...Object.keys(tests));
  check(!has("node_modules/.cache"));
});

TEST("a file is run for the runner that it imports, and not for one that its text names", () => {
  const { tapcheck } = threadProject({
    "kit.ts": 'export { test } from "node:test";',
    "a.test.ts":
      'import { test } from "./kit.ts";\nconst text = `\nimport { TEST } from "tapcheck";\n`;\ntest("logs", () => console.log("ok, wrote", text.length));',
    "suite.ts": 'export * from "tapcheck/describe"; export { mock } from "node:test";',
    "b.test.ts":
      'import { it } from "./suite.ts"; import { check } from "./check.ts"; it("by a module", () => check(1));',
    "check.ts": 'export { check } from "tapcheck";',
    "globals.ts":
      'import { it } from "tapcheck/describe"; import { check } from "tapcheck"; Object.assign(globalThis, { it, check });',
    "c.spec.ts": 'it("by globals", () => check(1));',
  });
  check_eq(verdicts(tapcheck(["a.test.ts", "b.test.ts"]).stdout), [
    "ok 1 - a.test.ts: logs",
    "ok 2 - b.test.ts: by a module",
    "1..2",
  ]);
  check_eq(verdicts(tapcheck(["--import=./globals.ts", "c.spec.ts"]).stdout), [
    "ok 1 - c.spec.ts: by globals",
    "1..1",
  ]);
});

TEST("brackets in a directory's name are no part of a glob", () => {
  const names = ["café (x86)/[id]/a.ts", "café (x86)/{b}/b.ts", "café x86/i/c.ts"];
  const { tapcheck, at } = threadProject(all(names));
  const listed = (glob, cwd = ".") => tapcheck(["--dry-run", glob], { cwd });
  check_transcript(listed(at("café (x86)/[id]/*.ts")), 0, names[0]);
  check_transcript(listed("café (x86)/**/*.ts"), 0, names[0], names[1]);
  check_transcript(listed("**/café (x86)/*/@(a|c).ts"), 0, names[0]);
  check_transcript(listed(at("café (x86)/{b}/*.ts"), "café (x86)/[id]"), 0, "../{b}/b.ts");
  check_transcript(tapcheck(["--dry-run", "**/*.ts", "--skip=café (x86)/*"]), 0, names[2]);
});

TEST("a list file may be saved in any usual way", () => {
  const list = '# comment\r\n t/t-é.ts \r\n\r\n"t\\t-b.ts"\r\n';
  const { tapcheck, write } = threadProject(all(["t/t-é.ts", "t/t-b.ts", "t/t-c.ts"]));
  for (const saved of [
    list,
    `\ufeff${list}`,
    Buffer.from(`\ufeff${list}`, "utf16le"),
    Buffer.from(list, "utf16le").swap16(),
  ]) {
    write({ list: saved });
    check_transcript(tapcheck(["--dry-run", "-l", "list"]), 0, "t/t-b.ts", "t/t-é.ts");
  }
  write({ list: Buffer.from(list, "latin1"), empty: "\n" });
  check_refused(tapcheck(["-l", "list"]), "not UTF-8");
  check_refused(tapcheck(["-l", "empty"]), "names no files");
});

TEST("--skip leaves out files and single tests", () => {
  const two = program('TEST("a", () => check(1));', 'TEST("b", () => check(0));');
  const { tapcheck, spawned, at } = threadProject({ "t/t-a.ts": two, "t/slow/t-b.ts": FAILING });
  const expected = [
    "ok 1 - t/slow/t-b.ts # SKIP --skip",
    "ok 2 - t/t-a.ts: a",
    "ok 3 - t/t-a.ts: b # SKIP",
    "1..3",
  ];
  check_eq(verdicts(tapcheck(["--skip", "t/slow,t/t-a.ts.2"]).stdout), expected);
  check_eq(verdicts(tapcheck([], { env: { TAPCHECK_SKIP: "t-b* t-a.2" } }).stdout), expected);
  check_transcript(tapcheck(["--dry-run", "--skip=t/slow"]), 0, "t/t-a.ts");
  for (const typed of ["t\\slow", ".\\t\\slow\\", "t\\slow\\*.ts", at("t/slow")])
    check_transcript(tapcheck(["--dry-run", "--skip", typed]), 0, "t/t-a.ts");
  check_int(spawned(["--raw", "--skip=t-a.2", "t/t-a.ts"]).status, "==", 0);
});

const started = (run) =>
  eventsIn(run.stdout)
    .filter((event) => event.type === "file-start")
    .map((event) => event.file);

TEST("the last run decides --failed and who starts first; a damaged memory costs nothing", () => {
  const slow = program('await TEST("slow", async () => check(await sleep(250) === undefined));');
  const { tapcheck, write } = threadProject({
    "package.json": { type: "module", tapcheck: { files: ["t/*"] } },
    "t/t-a.tap": "ok\n1..1\n",
    "t/t-b.tap": "not ok\n1..1\n",
    "t/t-c.ts": slow,
  });
  tapcheck();
  check_eq(started(tapcheck(["-j1", "--reporter=json"]))[0], "t/t-c.ts");
  check_transcript(tapcheck(["--failed", "--dry-run"]), 0, "t/t-b.tap");
  write({ "t/t-b.tap": "ok\n1..1\n" });
  tapcheck(["--failed"]);
  check_eq(verdicts(tapcheck(["--failed"]).stdout), ["1..0 # SKIP no file failed last time"]);
  write({ "node_modules/.cache/tapcheck/history.json": '{"files": [[1, null]]' });
  check_transcript(tapcheck(["--failed", "--dry-run"]), 0, "t/t-a.tap", "t/t-b.tap", "t/t-c.ts");
});

TEST("--failed runs all the files at hand when nothing is remembered about them", () => {
  const { tapcheck } = threadProject({
    "a/t-a.mjs": PASSING,
    "b/t-b.mjs": FAILING,
    "b/t-c.mjs": PASSING,
  });
  tapcheck(["a"]);
  // A part of a file that passes says nothing of the rest.
  tapcheck(["b/t-c.mjs", "--run=1"]);
  check_match(tapcheck(["--failed", "a", "b"]).stderr, "for 2 of the files, which are left out");
  const run = tapcheck(["--failed", "b"]);
  check_eq(verdicts(run.stdout), [
    "not ok 1 - b/t-b.mjs: fails",
    "ok 2 - b/t-c.mjs: passes",
    "1..2",
  ]);
  check_match(run.stderr, "so all files run");
});

TEST("--shuffle prints a seed that gives the same order again", () => {
  const names = [..."abcdefghijkl"].map((letter) => `${letter}.tap`);
  const { tapcheck } = threadProject(all(names, "ok\n1..1\n"));
  const first = tapcheck(["--reporter=json", "--shuffle", "*.tap"]);
  const { seed } = JSON.parse(first.stdout.split("\n")[0]);
  check_eq(
    started(tapcheck(["--reporter=json", "--shuffle", String(seed), "*.tap"])),
    started(first),
  );
  check_eq(started(first).toSorted(), names);
  check(started(tapcheck(["--reporter=json", "--shuffle=0", "*.tap"])).join() !== names.join());
  check_match(tapcheck(["--shuffle=7", "*.tap"]).stdout, /^# shuffled with seed 7\nok 1 - a.tap\n/);
});

test_done();
