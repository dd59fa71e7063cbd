// The loader and each larger feature, once, on Windows.
import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { FAILING, PASSING, program } from "../lib/project.ts";
import { check_run, scratch } from "./scratch.ts";

const IMPORTING = {
  "tsconfig.json": { extends: "./base.json" },
  "base.json": { compilerOptions: { baseUrl: ".", paths: { "@/*": ["src/*"] } } },
  "src/colour.ts": "export enum Colour { red = 1 }\r\n",
  "src/deep #1/index.ts": 'export { Colour } from "../colour.js";',
  "src/old.cts": "export const two: number = 2;",
  "src/data.json": { three: 3 },
  "src/worker.ts":
    'import { parentPort } from "node:worker_threads"; parentPort!.postMessage(4 as number);',
  "t/t-a.ts": program(
    'import { Colour } from "@/colour"; import data from "../src/data.json";',
    'import { createRequire } from "node:module"; import { pathToFileURL } from "node:url";',
    'const again = await import(pathToFileURL("src/deep #1/index.ts").href);',
    'const { two } = createRequire(import.meta.url)("../src/old.cts");',
    'TEST("loads", () => check_eq([Colour.red, two, data.three, again.Colour === Colour], [1, 2, 3, true]));',
  ),
  "t/t-b.cts": program(
    'import { two } from "../src/old.cts";',
    'TEST("requires", () => check(two));',
  ),
};

for (const flags of [[], ["--no-cache"], ["--no-isolate", "-j1"]]) {
  TEST(`TypeScript loads, cold and warm ${flags.join(" ")}`, () => {
    const { tapcheck } = scratch(IMPORTING);
    for (const _ of ["cold", "warm"])
      check_run(tapcheck(flags), 0, "ok 1 - t/t-a.ts: loads", "ok 2 - t/t-b.cts: requires");
  });
}

TEST("--raw and tsx run a file, and locate its failure", () => {
  const { tapcheck, node } = scratch({ "t/t-a.ts": FAILING });
  for (const run of [tapcheck(["--raw", "t\\t-a.ts"]), node(["--import", "tsx", "t\\t-a.ts"])]) {
    check_run(run, 1, "not ok 1 - fails");
    check_match(run.stdout, 'check "1 == 2" failed at t/t-a.ts:2');
  }
});

TEST("an error names its TypeScript line", () => {
  const run = scratch({
    "src/a.ts": 'interface A {\r\n  a: 1;\r\n}\r\nexport function f() { throw new Error("no"); }',
    "t/t-a.ts": program('import { f } from "../src/a.ts";', 'TEST("throws", f);'),
  }).tapcheck();
  check_match(run.stdout, /[ (]src\/a\.ts:4\b/);
});

TEST("snapshots are written, and still match after git has made them CRLF", () => {
  const { tapcheck, read, write } = scratch({
    "t/t-a.ts": program(
      'import { check_snapshot } from "tapcheck/snapshot";',
      'TEST("a", () => check_snapshot({ text: "é\\nb" }));',
    ),
  });
  check_run(tapcheck(), 1, "not ok 1 - t/t-a.ts: a");
  check_run(tapcheck(["--update"]), 0, "ok 1 - t/t-a.ts: a");
  write({ "t/t-a.ts.snap": read("t/t-a.ts.snap").replaceAll("\n", "\r\n") });
  check_run(tapcheck(), 0, "ok 1 - t/t-a.ts: a");
});

TEST("mocks, the fake clock and temporary directories work", () => {
  const run = scratch({
    "t/t-a.ts": program(
      'import { fake_clock, spy } from "tapcheck/mock"; import fs from "node:fs";',
      'TEST("a", () => { const clock = fake_clock(), call = spy(); setTimeout(call, 9); clock.tick(9);',
      '  fs.writeFileSync(`${test_tmpdir()}/a`, ""); check_eq(call.callCount, 1); });',
    ),
  }).tapcheck();
  check_run(run, 0, "ok 1 - t/t-a.ts: a");
});

TEST("a failure in a node:test file fails the run", () => {
  const run = scratch({
    "a.test.ts": [
      'import assert from "node:assert"; import { describe, it } from "node:test";',
      'describe("group", () => {',
      '  it("passes", () => {});',
      '  it("fails", () => assert.equal(1 as number, 2));',
      "});",
    ].join("\n"),
    "t/t-a.ts": PASSING,
  }).tapcheck(["--reporter=pretty"]);
  check_eq(run.status, 1);
  check_match(run.stdout, /^FAIL a\.test\.ts/m);
});

TEST("coverage is of the TypeScript sources", () => {
  const { tapcheck, read } = scratch({
    "src/a.ts": "export const used = () => 1;\nexport function unused() {\n  return 2;\n}\n",
    "src/generated/b.ts": "export const b = 1;\n",
    "t/t-a.ts": program('import { used } from "../src/a.ts";', 'TEST("a", () => check(used()));'),
  });
  const globs = ["--coverage-include", "src/**/*.ts", "--coverage-exclude", "src/generated/**"];
  check_run(tapcheck(globs), 0, "ok 1 - t/t-a.ts: a");
  const report = read("coverage/lcov.info");
  check_match(report, /^SF:src.a\.ts\s.*^DA:1,[1-9].*^DA:3,0/ms);
  check(!report.includes("generated"));
});

test_done();
