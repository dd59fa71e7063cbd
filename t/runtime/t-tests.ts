// Declaring tests, the plan, skips, todos and bail-outs, each as a whole transcript.
import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import { check_eq, check_match, check_str, TEST, test_done } from "tapcheck";
import { check_transcript, program, project, ROOT, runProgram, verdicts } from "../lib/project.ts";

TEST("both argument orders, formatting, and what TEST returns", () => {
  const run = runProgram(
    'const a = TEST(() => check(1), "%s of %d", "one", 2);',
    'const b = TEST("100% %s", () => { check(true); return false; });',
    'const c = TEST(() => check(0), "fails");',
    'const d = await TEST("async", async () => check(0));',
    'test_msg("%j", [a, b, c, d, test_done()]);',
  );
  check_transcript(
    run,
    1,
    "ok 1 - one of 2",
    "ok 2 - 100% %s",
    '# check "0" failed at t.mjs:4',
    "not ok 3 - fails",
    '# check "0" failed at t.mjs:5',
    "not ok 4 - async",
    "1..4",
    "# [true,true,false,false,1]",
  );
});

TEST("a block lasts until the next test, across awaits, and needs no test_done", () => {
  const run = runProgram(
    'if (TEST_RUN("first")) { await sleep(1); check(true); }',
    'if (TEST_RUN("empty")) {}',
    'if (TEST_RUN("last")) { check(true); await sleep(1); check(null); }',
  );
  check_transcript(
    run,
    1,
    "ok 1 - first",
    "# BUG: test has no checks at t.mjs:3",
    "not ok 2 - empty",
    '# check "null" failed at t.mjs:4',
    "not ok 3 - last",
    "1..3",
  );
});

TEST("overlapping tests keep their own checks and output, in declaration order", () => {
  const run = runProgram(
    'TEST("slow", async () => { console.log("a"); await sleep(40); check(false); console.log("b"); });',
    'TEST("quick", async () => { process.stdout.write("c"); await sleep(1); console.log("d"); check(true); });',
    'console.log("between");',
    'if (TEST_RUN("block")) { await sleep(5); check(true); }',
    "test_done();",
  );
  check_transcript(
    run,
    1,
    "# a",
    '# check "false" failed at t.mjs:2',
    "# b",
    "not ok 1 - slow",
    "# cd",
    "ok 2 - quick",
    "# between",
    "ok 3 - block",
    "1..3",
  );
});

TEST("skip beats failure, failure beats todo, todo beats pass", () => {
  const run = runProgram(
    'TEST("skip", () => { check(false); test_skip(); test_msg("%s", check(false)); throw 1; });',
    'TEST("fail", () => { TEST_TODO(() => false); check(false); TEST_TODO(() => false); });',
    'TEST("todo", () => { check(true); TEST_TODO(() => { throw 1; }); check(true); });',
  );
  check_eq(verdicts(run.stdout), [
    "ok 1 - skip # SKIP",
    "not ok 2 - fail",
    "not ok 3 - todo # TODO",
    "1..3",
  ]);
  check_match(run.stdout, "# skipping check 'false' at t.mjs:2\n# true\n");
});

TEST("TEST_TODO: async, mended, and misused", () => {
  const run = runProgram(
    'await TEST("broken", async () => test_msg("%s", await TEST_TODO(async () => { await sleep(1); check(0); })));',
    'await TEST("mended", async () => test_msg("%s", await TEST_TODO(async () => check(1))));',
    'TEST("misused", () => TEST_TODO(false));',
  );
  check_transcript(
    run,
    1,
    "# true",
    "not ok 1 - broken # TODO",
    "# todo check 'check(1)' succeeded at t.mjs:3",
    "# false",
    "not ok 2 - mended",
    "# BUG: TEST_TODO needs a function at t.mjs:4",
    "#    hint: TEST_TODO(() => check(...))",
    "not ok 3 - misused",
    "1..3",
  );
});

TEST("todos and skips alone exit with 0", () => {
  const run = runProgram(
    'TEST("a", () => TEST_TODO(() => check(0)));',
    'TEST("b", () => test_skip("%d", 1));',
  );
  check_transcript(run, 0, "not ok 1 - a # TODO", "# skipping test - 1", "ok 2 - b # SKIP", "1..2");
});

TEST("an explicit plan comes first, and must be met", () => {
  check_transcript(
    runProgram("test_plan(1);", 'TEST("a", () => check(1));', "test_done();"),
    0,
    "1..1",
    "ok 1 - a",
  );
  check_transcript(
    runProgram("test_plan(2);", 'TEST("a", () => check(1));'),
    1,
    "1..2",
    "ok 1 - a",
    "# BUG: planned 2 tests but ran 1",
  );
  check_match(
    runProgram('TEST("a", () => check(1));', "test_plan(1);").stdout,
    "test_plan(1) comes after the first test",
  );
  check_eq(runProgram("test_plan(0);").status, 1);
});

TEST("test_skip_all skips the file, or bails out when it is too late", () => {
  const later =
    'process.stderr.write(String([TEST("x", () => check(0)), TEST_RUN("y")])); process.exit(0);';
  const early = runProgram('test_skip_all("no %s", "db");', later);
  check_transcript(early, 0, "1..0 # SKIP no db");
  check_str(early.stderr, "true,false");
  check_transcript(
    runProgram('TEST("a", () => check(1));', 'test_skip_all("late");', later),
    1,
    "ok 1 - a",
    "Bail out! # late",
  );
});

TEST("test_bail inside a test ends the stream, and clean-ups still run", () => {
  const run = runProgram(
    'TEST("a", () => { test_when_finished(() => process.stderr.write("cleaned")); test_bail("gone"); });',
    'TEST("b", () => check(1));',
    "process.exit(test_done());",
  );
  check_transcript(run, 1, "Bail out! # gone");
  check_str(run.stderr, "cleaned");
});

TEST("a test inside a test fails the outer one", () => {
  const run = runProgram('TEST("outer", () => { check(1); TEST("inner", () => check(1)); });');
  check_transcript(
    run,
    1,
    "# BUG: test inside a test at t.mjs:2",
    "#    hint: declare tests one after another",
    "not ok 1 - outer",
    "1..1",
  );
});

TEST("an exception in a block ends the program, with no plan", () => {
  const source = [
    'if (TEST_RUN("a")) { check(1); throw new RangeError("boom"); }',
    'TEST("b", () => check(1));',
  ];
  const expected = (file) => ["# threw RangeError: boom", `#      at: ${file}:2`, "not ok 1 - a"];
  check_transcript(runProgram(...source), 1, ...expected("t.mjs"));
  const { tapcheck } = project({ "t.cts": program(...source) });
  for (const flags of [[], ["--no-cache"]])
    check_transcript(tapcheck(["--raw", ...flags, "t.cts"]), 1, ...expected("t.cts"));
});

TEST("a check outside a test fails the file in the TAP itself", () => {
  const run = runProgram(
    'if (TEST_RUN("a")) check(1);',
    'TEST("b", () => check(1));',
    'test_msg("%s", check(true));',
  );
  check_transcript(
    run,
    1,
    "ok 1 - a",
    "ok 2 - b",
    "# BUG: check outside of test at t.mjs:4",
    "# false",
    "not ok 3 - check outside of test at t.mjs:4",
    "1..3",
  );
});

TEST("tests after a top-level await, a dynamic import or a second copy share one plan", () => {
  const { node, at } = project({
    "t.mjs": program(
      'TEST("a", () => check(1));',
      "await sleep(1);",
      'await import("./b.cjs");',
      'await import("./copy/index.js").then((t) => t.TEST("c", () => check(0)));',
      "test_done();",
    ),
    "b.cjs": 'const t = require("tapcheck"); t.TEST("b", () => t.check(1));',
  });
  fs.cpSync(path.join(ROOT, "dist"), at("copy"), { recursive: true });
  const run = node(["t.mjs"]);
  check_eq(verdicts(run.stdout), ["ok 1 - a", "ok 2 - b", "not ok 3 - c", "1..3"]);
  check_eq(run.status, 1);
});

TEST("a second copy shares the first one's mocks and snapshots", () => {
  const { node, at, read } = project({
    "t.mjs": program(
      'import * as one from "tapcheck/snapshot"; import * as two from "./copy/snapshot.js";',
      'import { stub_value } from "./copy/mock.js"; const shared = { value: 1 };',
      'TEST("a", () => { stub_value(shared, "value", 2); one.check_snapshot(shared.value); });',
      'TEST("b", () => two.check_snapshot(shared.value));',
    ),
  });
  fs.cpSync(path.join(ROOT, "dist"), at("copy"), { recursive: true });
  for (let times = 0; times < 2; times++) node(["t.mjs", "--update"]);
  check_match(read("t.mjs.snap"), / 2$.* 1$/ms);
  check_transcript(node(["t.mjs"]), 0, "ok 1 - a", "ok 2 - b", "1..2");
});

for (const format of ["esm", "cjs"]) {
  TEST(`a program that is bundled with tapcheck as ${format} keeps its verdicts`, () => {
    const { node, at } = project({
      "t.mjs": program(
        'import { stub_value } from "tapcheck/mock"; class Money { #cents; constructor(cents) { this.#cents = cents; } }',
        'TEST("a", () => { const money = { Money }; stub_value(money, "Money", 1); check_eq(money, { Money: 1 }); });',
        'TEST("b", () => check_eq(new Map([[1, new Date(2)]]), new Map([[1, new Date(2)]])));',
        'TEST("c", () => check_eq(new Money(1), new Money(2)));',
        'TEST("d", () => { throw new Error("boom"); });',
        'TEST("e", () => {});',
      ),
    });
    const outfile = at(`out/bundle.${format === "esm" ? "mjs" : "cjs"}`);
    buildSync({ entryPoints: [at("t.mjs")], outfile, bundle: true, format, platform: "node" });
    fs.unlinkSync(at("node_modules/tapcheck"));
    const run = node([outfile]);
    check_eq(verdicts(run.stdout), [
      "ok 1 - a",
      "ok 2 - b",
      "not ok 3 - c",
      "not ok 4 - d",
      "not ok 5 - e",
      "1..5",
    ]);
    check_match(run.stdout, /threw Error: boom\n# +at: out.bundle/);
    check_match(run.stdout, "path: .#cents: 1 vs 2");
    check_eq(run.status, 1);
    check_eq(node([outfile, "--run=1"]).status, 0);
  });
}

TEST("a copy refuses to hand over to one of 0.3.0, whose runtime has other exports", () => {
  const { node } = project({
    "t.cjs": `process[Symbol.for("tapcheck.state")] = { layout: 3, bundles: new Map(), directories: new Set() };
      require("tapcheck");`,
  });
  const { stderr, status } = node(["t.cjs"]);
  check_match(stderr, "Error: two incompatible versions of tapcheck are loaded");
  check_eq(status, 1);
});

TEST("a worker thread may import tapcheck without becoming a test program", () => {
  const { node } = project({
    "t.mjs": program(
      'import { Worker } from "node:worker_threads";',
      'await TEST("a", () => new Promise((done) => new Worker("./w.mjs").on("exit", (code) => done(check(code === 0)))));',
    ),
    "w.mjs": 'import "tapcheck";',
  });
  check_transcript(node(["t.mjs"]), 0, "ok 1 - a", "1..1");
});

TEST("a passing file captures no stack for a check, and loads no package", () => {
  const run = runProgram(
    'import { createRequire } from "node:module";',
    "let captures = 0; Error.captureStackTrace = () => captures++;",
    'TEST("a", () => { check(1); check_int(1, "<", 2); check_str("a", "a"); check_eq([{}], [{}]); check_near(1, 1); check_match("a", /a/); });',
    'test_msg("%d %j", captures, Object.keys(createRequire(import.meta.url).cache).map((file) => file.split(/[\\\\/]/).pop()));',
  );
  check_transcript(run, 0, "ok 1 - a", '# 0 ["index.cjs","runtime.cjs"]', "1..1");
});

test_done();
