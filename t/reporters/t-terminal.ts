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
import { loadingAdvice } from "../../src/reporters/pretty.ts";
import { threadProject } from "../lib/in-thread.ts";
import { BIN, FAILING, lines, PASSING, program } from "../lib/project.ts";

test_timeout(60_000);

const timeless = (text) => text.replace(/[\d.]+ m?s\b/g, "TIME");
const TWO = lines(
  'import { TEST, check, check_int } from "tapcheck";',
  'TEST("fine", () => check(1));',
  'TEST("adds", () => {',
  '\tcheck_int(1 + 1, "==", 3);',
  "});",
);

TEST("failures come last, with their source, a rerun command and the counts", () => {
  const { tapcheck } = threadProject({ "t/t-a b.ts": TWO, "t/t-z.ts": PASSING });
  check_str(
    timeless(tapcheck(["--reporter=pretty", "-j1"]).stdout),
    lines(
      "FAIL t/t-a b.ts 2 tests, 1 failed, TIME",
      "ok   t/t-z.ts 1 test, TIME",
      "",
      "FAIL t/t-a b.ts: adds (test 2)",
      '  | check "1 + 1 == 3" failed at t/t-a b.ts:4',
      "  |    left: 2",
      "  |   right: 3",
      "",
      '    2 | TEST("fine", () => check(1));',
      '    3 | TEST("adds", () => {',
      '  > 4 |   check_int(1 + 1, "==", 3);',
      "    5 | });",
      "",
      "2 files in TIME",
      `rerun: npx tapcheck ${process.platform === "win32" ? '"t/t-a b.ts"' : "'t/t-a b.ts'"} --run=2`,
      "2 passed, 1 failed",
    ),
  );
});

TEST("one excerpt marks all the failed checks of a test", () => {
  const { tapcheck } = threadProject({
    "t.ts": lines(
      'import { TEST, check } from "tapcheck";',
      'TEST("three", () => {',
      "  check(false);",
      "  check(null);",
      ...Array(5).fill("  // far"),
      "  check(undefined);",
      "});",
    ),
  });
  const excerpt = tapcheck(["--reporter=pretty", "t.ts"]).stdout.match(
    /^ {2}([ >] [ \d]\d| {2}\.+)/gm,
  );
  check_eq(
    excerpt.map((line) => line.replaceAll(" ", "")),
    ["1", "2", ">3", ">4", "5", "6", "...", "8", "9", ">10", "11"],
  );
});

TEST("the rerun command works when it is pasted", () => {
  if (!test_have_prereq("POSIX")) return test_skip("no shell");
  const { tapcheck, run } = threadProject({ "-it's $x.test.ts": TWO });
  const command = /^rerun: npx tapcheck (.*)/m.exec(tapcheck(["--reporter=pretty"]).stdout)[1];
  check_match(
    run("sh", ["-c", `"$0" "$1" ${command}`, process.execPath, BIN]).stdout,
    /^ok 1 .* # SKIP\n(#.*\n)*not ok 2 .*adds\n/,
  );
});

TEST("-v shows every test, and -q only failures", () => {
  const { tapcheck } = threadProject({
    "t/t-a.ts": program('TEST("talks", () => { console.log("said"); check(1); });'),
    "t/t-b.ts": FAILING,
  });
  check_match(tapcheck(["--reporter=pretty", "-v"]).stdout, "  ok   1 talks\n  | said\n");
  check(!tapcheck(["--reporter=pretty", "-q"]).stdout.includes("t-a"));
});

TEST("colour follows the environment, and a test's control codes never get through", () => {
  const { tapcheck } = threadProject({
    "t.ts": program(
      'TEST("\\x1b[2J", () => { console.error("\\x1b]0;title\\x07\\x9b"); check_eq([1], [2]); }); // \x1b[H',
    ),
  });
  const report = (env) => tapcheck(["--reporter=pretty", "t.ts"], { env }).stdout;
  check(!/(?!\n)\p{Cc}/u.test(report({ NO_COLOR: "1" })));
  check_match(report({ FORCE_COLOR: "1" }), "\x1b[32m  +   2,\x1b[39m");
  check(!/(?!\n|\x1b\[\d+m)\p{Cc}/u.test(report({ FORCE_COLOR: "1" })));
});

TEST("a file that does not load shows why, with no stray brackets and nobody's insides", () => {
  const { tapcheck } = threadProject({
    "a.test.ts": "const a = 1;\nconst b = ;\n",
    "b.test.cjs": 'require("./a.test.ts");',
    "c.test.ts": 'import "./missing.ts";',
    "d.test.cjs": 'require("./missing");',
    "e.test.ts": 'type A = 1;\nimport { x } from "node:os";\nx("compiled");',
  });
  for (const flags of [[], ["--no-cache"]]) {
    const { stdout } = tapcheck(["--reporter=pretty", ...flags]);
    check_eq(stdout.match(/^ {2}> 2 \| const b = ;$/gm)?.length, 2);
    check_eq(stdout.match(/Cannot find module/g)?.length, 2);
    check_match(stdout, "does not provide an export named 'x'");
    check_eq(stdout.match(/.*(compiled|node:(?!os)|[\\/]dist[\\/]|esbuild|[{}]$).*/gm), null);
  }
});

TEST("a source that changes during the run is not quoted", () => {
  const { tapcheck } = threadProject({
    "a.test.ts": program(
      'import fs from "node:fs"; TEST("a", () => check(false));',
      'await sleep(50); fs.writeFileSync("a.test.ts", "other\\n".repeat(5));',
    ),
  });
  const { stdout } = tapcheck(["--reporter=pretty"]);
  check_match(stdout, "failed at a.test.ts:2");
  check(!stdout.includes("other"));
});

TEST("a crash keeps the properties that say more than its message", () => {
  const { tapcheck } = threadProject({
    "a.test.ts": 'throw Object.assign(new Error("x"), { port: 80 });',
  });
  check_match(
    tapcheck(["--reporter=pretty"]).stdout,
    /a\.test\.ts:1:\d+\)? \{\n.*port: 80\n.*\}\n/,
  );
});

TEST("on a terminal: progress within its width, and the cursor back after Ctrl-C", () => {
  if (!test_have_prereq("PTY")) return test_skip("no script(1) to make a terminal");
  const interrupts = program(
    'await sleep(300); process.kill(process.ppid, "SIGINT"); await sleep(9000);',
  );
  const { run } = threadProject({
    "t/t-a.ts": PASSING,
    "t/t-b-with-a-very-long-name.ts": interrupts,
  });
  const command = `stty cols 30; exec "${process.execPath}" "${BIN}" -j1`;
  const { stdout, status } = run("script", ["-qec", command, "/dev/null"], {
    env: { TERM: "xterm", NO_COLOR: "1" },
  });
  check_match(stdout, "[1/2] 1 passed  t/t-b-with-a-\x1b[K\r");
  check_eq([stdout.match(/\x1b\[\?25./g), status], [["\x1b[?25l", "\x1b[?25h"], 130]);
});

TEST("many failures are counted, and many files are rerun by --failed", () => {
  const files = Object.fromEntries(
    [..."abcde"].map((name) => [`${name}.txt`, `${"not ok\n".repeat(21)}1..21\n`]),
  );
  const { tapcheck } = threadProject({
    ...files,
    "my cat.cjs": 'process.stdout.write(require("fs").readFileSync(process.argv[2]))',
  });
  const { stdout } = tapcheck(["--reporter=pretty", "--exec", 'node "my cat.cjs"', "*.txt"]);
  check_match(stdout, "... and 5 more failed tests");
  check_match(stdout, /^slowest:\n(.*\.txt\n){3}5 files/m);
  if (test_have_prereq("POSIX"))
    check_match(stdout, `rerun: npx tapcheck --exec 'node "my cat.cjs"' --failed '*.txt'\n`);
});

TEST(
  "--isolate modules is suggested only for a slow run of several files that mostly import",
  () => {
    const files = (count, loading) => Array(count).fill({ duration: 1000, loading });
    check_eq(loadingAdvice(files(8, 700), 4000), [
      "70% of the time went on importing modules; --isolate modules may be faster",
    ]);
    check_eq(loadingAdvice(files(8, 700), 2000), []);
    check_eq(loadingAdvice(files(8, 400), 4000), []);
    check_eq(loadingAdvice(files(8, undefined), 4000), []);
    check_eq(loadingAdvice(files(2, 700), 4000), []);
  },
);

test_done();
