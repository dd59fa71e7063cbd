// Coverage and its thresholds.
import fs from "node:fs";
import path from "node:path";
import { check, check_eq, check_int, check_match, TEST, test_done } from "tapcheck";
import { check_refused, lines, program, project, ROOT, verdicts } from "../lib/project.ts";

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

test_done();
