// Files that share a process.
import { check_eq, check_int, check_match, TEST, test_done } from "tapcheck";
import { PASSING, program, project, verdicts } from "../lib/project.ts";

TEST("--no-isolate shares a process, and starts each file afresh", () => {
  const file = program(
    'TEST("clean", () => check(!process.env.LEFT && process.cwd() === process.env.HOME_DIR && !process.exitCode));',
    'console.log("pid " + process.pid); process.env.LEFT = "1"; process.chdir(".."); process.stdout.write("no newline");',
  );
  const { tapcheck, node } = project({
    "t/t-a.mts": file,
    "t/t-b.cts": `${file} test_done();`,
    "t/t-c.mjs": file,
  });
  const env = { HOME_DIR: node(["-p", "process.cwd()"]).stdout.trim() };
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
test_done();
