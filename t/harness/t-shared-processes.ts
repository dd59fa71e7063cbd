// Files that share a process.
import fs from "node:fs";
import { check_eq, check_int, check_match, TEST, test_done, test_group } from "tapcheck";
import { PASSING, program, project, verdicts } from "../lib/project.ts";

TEST("--no-isolate shares a process, and starts each file afresh", () => {
  const file = program(
    'TEST("clean", () => check(!process.env.LEFT && process.cwd() === process.env.HOME_DIR && !process.exitCode));',
    'console.log("pid " + process.pid); process.env.LEFT = "1"; process.chdir(".."); process.stdout.write("no newline");',
  );
  const { tapcheck, root } = project({
    "t/t-a.mts": file,
    "t/t-b.cts": `${file} test_done();`,
    "t/t-c.mjs": file,
  });
  const env = { HOME_DIR: fs.realpathSync(root) };
  for (const flags of [[], ["--no-cache"]]) {
    const run = tapcheck(["--no-isolate", "-j1", ...flags], { env });
    check_eq(verdicts(run.stdout), [
      "ok 1 - t/t-a.mts: clean",
      "ok 2 - t/t-b.cts: clean",
      "ok 3 - t/t-c.mjs: clean",
      "1..3",
    ]);
    check_int(new Set(run.stdout.match(/pid \d+/g)).size, "==", 1);
  }
});

TEST("under --no-isolate, a file that goes wrong fails alone", () => {
  const wrong = [
    "process.exit(0);",
    'throw new Error("x");',
    "await new Promise(() => {});",
    "syntax error",
    'process.on("exit", () => { process.exitCode = 4; });',
    'TEST("late", () => { check(1); setTimeout(() => check(0), 50); });',
  ];
  const harmless = [
    "globalThis.setTimeout = () => {};",
    "process.exit(test_done());",
    "setInterval(() => {}, 99); test_done();",
  ];
  const sleeper = program('await TEST("sleeps", async () => check(await sleep(1) === undefined));');
  const files = [...wrong, ...harmless].flatMap((code, index) => [
    [`t/t-${index}a.ts`, PASSING + code],
    [`t/t-${index}b.ts`, sleeper],
  ]);
  const { stdout } = project(Object.fromEntries(files)).tapcheck(["--no-isolate", "-j1"]);
  check_eq(
    [...new Set(Array.from(stdout.matchAll(/^not ok \d+ - t\/t-(\w+)/gm), ([, name]) => name))],
    wrong.map((_, index) => `${index}a`),
  );
  check_match(stdout, "# files: 12 passed, 6 failed");
});

TEST("a crash counts the same in every mode, before and after tapcheck is imported", () => {
  const files = { "throws.cts": 'throw new Error("no");', "exits.mts": "process.exit(3);" };
  const crashes = [
    ["cts", `import "../throws.cts"; ${PASSING}`],
    ["cts", `${PASSING} import "../throws.cts";`],
    ["mts", `import "../throws.cts"; ${PASSING}`],
    ["mts", `${PASSING} import "../throws.cts";`],
    ["mts", 'import { it } from "tapcheck/describe"; import "../throws.cts"; it("a", () => {});'],
    ["mts", 'import { it } from "tapcheck/describe"; import "../throws.cts"; it("a", () => {});'],
    ["mts", `import "../exits.mts"; ${PASSING}`],
    ["mts", program('import "../missing.ts";')],
  ];
  for (const [index, [extension, code]] of crashes.entries()) {
    files[`t/t-${index}b.${extension}`] = code;
    // So that some crash in a process that has imported tapcheck before.
    if (index % 2 === 0)
      files[`t/t-${index}a.${extension}`] = `import "tapcheck/describe"; ${PASSING}`;
  }
  const { tapcheck, at } = project(files);
  const [own, ...shared] = ["process", "modules", "none"].map((mode) => {
    const { stdout } = tapcheck([`--isolate=${mode}`, "-j1", "--reporter=json"]);
    // Without a history, files run in the order of their names.
    fs.rmSync(at("node_modules/.cache/tapcheck/history.json"), { force: true });
    const ends = stdout.match(/.*"file-end".*/g).map((line) => JSON.parse(line));
    return Object.fromEntries(ends.map(({ file, counts, problem }) => [file, [counts, problem]]));
  });
  check_eq([own["t/t-0b.cts"][0].fail, own["t/t-1b.cts"][0].fail], [0, 1]);
  check_eq(shared, [own, own]);
});

TEST("a file that is removed while it runs keeps its verdict, and the run goes on", () => {
  const run = project({
    "node_modules/patch/index.js": "globalThis.patched = true;",
    "t/t-a.mjs": `${PASSING} import "patch"; import fs from "node:fs"; fs.rmSync("t/t-a.mjs");`,
    "t/t-b.mjs": PASSING,
  }).tapcheck(["--isolate=modules", "-j1", "--timeout=9"]);
  check_eq(verdicts(run.stdout), ["ok 1 - t/t-a.mjs: passes", "ok 2 - t/t-b.mjs: passes", "1..2"]);
});

test_group("the hooks of a set-up module apply to each file, once", () => {
  const test = `import { check_eq } from "tapcheck"; import { it } from "tapcheck/describe"; import { calls } from "../set-up.ts";
    it("is prepared", () => check_eq(calls.splice(0), ["before"]));`;
  const { tapcheck } = project({
    "set-up.ts":
      'import { beforeEach } from "tapcheck/describe"; export const calls = []; beforeEach(() => void calls.push("before"));',
    "t/t-a.ts": test,
    "t/t-b.ts": test,
  });
  for (const mode of ["process", "modules", "none"]) {
    TEST(mode, () => {
      const run = tapcheck([`--isolate=${mode}`, "-j1", "-v", "--import=./set-up.ts"]);
      check_match(run.stdout, /^ok 1 .*\nok 2 .*\n1\.\.2\n/);
    });
  }
});

test_done();
