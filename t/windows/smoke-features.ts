// The loader and each larger feature, once, on Windows.
import path from "node:path";
import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { BIN, FAILING, PASSING, program } from "../lib/project.ts";
import { check_run, scratch } from "./scratch.ts";

const IMPORTING = {
  "tsconfig.json": { extends: "./base.json" },
  "base.json": { compilerOptions: { baseUrl: ".", paths: { "@/*": ["src/*"] } } },
  "src/colour.ts": "export enum Colour { red = 1 }\r\n",
  "src/deep #1/index.ts": 'export { Colour } from "../colour.js";',
  "src/old.cts": "export const two: number = 2;",
  "src/data.json": { three: 3 },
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

for (const flags of [[], ["--no-cache"], ["--no-isolate", "-j1"], ["--isolate=modules", "-j1"]]) {
  TEST(`TypeScript loads, cold and warm ${flags.join(" ")}`, () => {
    const { tapcheck } = scratch(IMPORTING);
    for (const _ of ["cold", "warm"])
      check_run(tapcheck(flags), 0, "ok 1 - t/t-a.ts: loads", "ok 2 - t/t-b.cts: requires");
  });
}

TEST("--isolate modules gives each file its own modules, after --import and --env-file", () => {
  const counting = program(
    'import { next } from "../src/count.ts";',
    'TEST("a", () => check_eq([next(), globalThis.ready, process.env.GREETING], [1, true, "é"]));',
  );
  const { tapcheck } = scratch({
    "src/count.ts": "let count: number = 0; export const next = () => ++count;",
    "set up/first.ts": "(globalThis as any).ready = true;",
    ".env": "GREETING=é\r\n",
    "t/t-a.ts": counting,
    "t/t-b.ts": counting,
  });
  for (const mode of ["--isolate=modules", "--isolate=process", "--no-cache"]) {
    const run = tapcheck([mode, "-j1", "--import", ".\\set up\\first.ts", "--env-file=.env"]);
    check_run(run, 0, "ok 1 - t/t-a.ts: a", "ok 2 - t/t-b.ts: a");
  }
});

TEST("workers and forked children load TypeScript", () => {
  const run = scratch({
    "src/worker.ts":
      'import { parentPort } from "node:worker_threads"; parentPort!.postMessage(4 as number);',
    "src/child.ts": "enum Status { five = 5 } process.exitCode = Status.five;",
    "t/t-a.ts": program(
      'import { Worker } from "node:worker_threads"; import { fork } from "node:child_process"; import { once } from "node:events";',
      'test_timeout(60_000); await TEST("a", async () => {',
      '  check_eq(await once(new Worker(new URL("../src/worker.ts", import.meta.url)), "message"), [4]);',
      '  check_eq(await once(fork("src/child.ts"), "exit"), [5, null]); });',
    ),
  }).tapcheck();
  check_run(run, 0, "ok 1 - t/t-a.ts: a");
});

TEST("import_with replaces a module", () => {
  const run = scratch({
    "src/name.ts": 'export const name: string = "real";',
    "src/greet.ts": 'export { name } from "./name.js";',
    "t/t-a.ts": program(
      'import { import_with } from "tapcheck/mock";',
      'await TEST("a", async () => check_str((await import_with("../src/greet.ts", { "../src/name.ts": { name: "fake" } })).name, "fake"));',
    ),
  }).tapcheck();
  check_run(run, 0, "ok 1 - t/t-a.ts: a");
});

TEST("a directory spelled in another case loads each module once", () => {
  const { node, root } = scratch(IMPORTING);
  const run = node([BIN.toLowerCase(), "t\\t-a.ts"], {
    cwd: `../${path.basename(root).toUpperCase()}`,
  });
  check_run(run, 0, "ok 1 - t/t-a.ts: loads");
});

TEST("shards merge", () => {
  const { tapcheck, write } = scratch({ "t/t-a.ts": PASSING, "t/t-b.ts": FAILING });
  for (const shard of [1, 2])
    write({ [`out/${shard}.tap`]: tapcheck([`--shard=${shard}/2`]).stdout });
  const run = tapcheck(["--reporter=pretty", "out\\*.tap"]);
  check_match(run.stdout, /^rerun: npx tapcheck t\/t-b\.ts.*\n1 passed, 1 failed/m);
});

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
  check_match(run.stdout, /^FAIL a\.test\.ts: group.*fails/m);
  check_match(run.stdout, /[ (]a\.test\.ts:4\b/);
  check_match(run.stdout, "2 passed, 1 failed");
});

TEST("coverage is of the TypeScript sources", () => {
  const { tapcheck, read } = scratch({
    "src/a.ts": "export const used = () => 1;\nexport function unused() {\n  return 2;\n}\n",
    "src/generated/b.ts": "export const b = 1;\n",
    "t/t-a.ts": program('import { used } from "../src/a.ts";', 'TEST("a", () => check(used()));'),
  });
  const globs = ["--coverage-include", "src\\**\\*.ts", "--coverage-exclude", "src\\generated"];
  check_run(tapcheck(globs), 0, "ok 1 - t/t-a.ts: a");
  const report = read("coverage/lcov.info");
  check_match(report, /^SF:src.a\.ts\s.*^DA:1,[1-9].*^DA:3,0/ms);
  check(!report.includes("generated"));
});

test_done();
