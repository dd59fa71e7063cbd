// Coverage: which files, which processes, and the thresholds.
import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import { check_eq, check_int, check_match, TEST, test_done, test_group } from "tapcheck";
import { globFromRoot } from "../../../src/harness/coverage/scope.ts";
import { threadProject } from "../../lib/in-thread.ts";
import {
  check_refused,
  lines,
  PASSING,
  program,
  project,
  ROOT,
  verdicts,
} from "../../lib/project.ts";
import { lcovVerdict } from "./lcov.ts";

const COVERED = {
  "src/types.ts": "export interface Shape { side: number }\n",
  "src/lib.ts": lines(
    'import type { Shape } from "./types.ts";',
    "export const used = (shape: Shape): number => shape.side;",
    "export const unused = () => 2;",
  ),
  "t/t-a.ts": program(
    'import { used } from "../src/lib.ts";',
    'TEST("a", () => check(used({ side: 1 })));',
  ),
};
const FUNCTIONS = ["a", "b", "c", "d"].map((name) => `export function ${name}() { return 1; }`);

/** Runs with coverage, and gives the verdict on each file. */
function measure(files, flags = []) {
  const user = threadProject(files);
  const run = user.tapcheck(["--coverage", ...flags]);
  check_eq([run.status, run.status && run.stdout], [0, 0]);
  return { ...lcovVerdict(user.read("coverage/lcov.info")) };
}

TEST("the table, lcov and the pages name the sources, and a threshold that is met passes", () => {
  const { tapcheck, read } = threadProject(COVERED);
  const run = tapcheck(["--coverage-lines=100", "--coverage-functions=50"]);
  check_eq([verdicts(run.stdout), run.status], [["ok 1 - t/t-a.ts: a", "1..1"], 0]);
  check_match(run.stderr, /lib.ts +\| +75 \| +100 \| +50 \| +100 /);
  check_eq(read("coverage/lcov.info").match(/^FNDA:.*/gm), ["FNDA:1,used", "FNDA:0,unused"]);
  check_match(read("coverage/lcov-report/lib.ts.html"), /"statement not covered" >2;?<\/span>/);
});

TEST("a missed threshold fails the run, in the TAP too", () => {
  const { tapcheck } = threadProject(COVERED);
  const run = tapcheck(["--coverage-functions=51"]);
  check_match(
    run.stdout,
    /^not ok 2 - coverage of functions is 50%, below the 51% of --coverage-functions\n1..2$/m,
  );
  check_int(run.status, "==", 1);
  check_int(tapcheck(["--coverage-exclude=src/**", "--coverage-lines=1"]).status, "==", 1);
});

test_group("in one run", () => {
  const user = threadProject({
    ...COVERED,
    "setup.ts": "globalThis.a = 1;",
    "src/never.ts": lines(...FUNCTIONS),
    "src/broken.ts": "let = = 1;\n\nf();\n",
    "src/common.cts": lines(...FUNCTIONS),
    "src/ignored.ts": "/* istanbul ignore file */\nexport const a = () => 1;",
    "src/hinted.ts": lines(
      "export const a = 1;",
      "if (!a) {",
      "  /* node:coverage ignore next */",
      "  a();",
      "}",
    ),
    "src/contract.ts": lines(
      'import { check } from "tapcheck"; import { it } from "tapcheck/describe";',
      'it("declared in a source", () => check(true));',
    ),
    "src/decorated.ts": lines(
      "const mark = (..._: unknown[]) => {};",
      "export const Marked = @mark class {",
      "  @mark field = 1;",
      "  @mark #secret() {",
      "    return 1;",
      "  }",
      "};",
      "export const last = 1;",
    ),
    "t/t-b.ts": lines(
      ...["ignored", "hinted", "decorated", "contract"].map(
        (name) => `import "../src/${name}.ts";`,
      ),
      '(await import("../src/common.cts")).b();',
    ),
  });
  const run = user.tapcheck(["--coverage-include=src,setup.ts", "--import=./setup.ts"]);
  const files = lcovVerdict(user.read("coverage/lcov.info"));

  TEST("a set-up module, a file of types and an ignored one are not listed", () => {
    const listed = [
      "broken.ts",
      "common.cts",
      "contract.ts",
      "decorated.ts",
      "hinted.ts",
      "lib.ts",
      "never.ts",
    ];
    check_eq([Object.keys(files), run.status], [listed.map((name) => `src/${name}`), 0]);
  });
  TEST("an unloaded file counts in full", () => {
    check_eq(files["src/never.ts"].functions, ["1 missed", "2 missed", "3 missed", "4 missed"]);
    check_eq(files["src/broken.ts"].lines, ["1 missed", "3 missed"]);
  });
  TEST("only the file that does not parse gets a notice", () =>
    check_eq(run.stdout.match(/coverage: .*?ts/g), ["coverage: cannot parse src/broken.ts"]),
  );
  TEST("a CommonJS module that is imported counts once", () =>
    check_eq(user.read("coverage/lcov.info").match(/^FNDA:[^0].*,[a-d]$/gm), ["FNDA:1,b"]),
  );
  TEST("a way is left out together with all that it does", () =>
    check_eq(files["src/hinted.ts"], {
      lines: ["1 ran", "2 ran"],
      functions: [],
      branches: ["2 ran"],
    }),
  );
  TEST("what decorators compile to counts for nothing, and hides nothing after it", () =>
    check_eq(files["src/decorated.ts"].lines, ["1 ran", "2 ran", "3 missed", "5 missed", "8 ran"]),
  );
});

TEST("globs choose the files, and neither tests nor Yarn's files are among them", () => {
  const names = [
    ...[".pnp.cjs", ".pnp.loader.mjs", ".yarn/sdk.js", "src/a.spec.ts", "src/a.d.ts"],
    ...["src/gen/a.ts", "src/gen/kept.ts", "src/(shop)/a.ts", "src/[id]/a.ts", "src/a.ts"],
  ];
  const files = measure(
    { ...Object.fromEntries(names.map((name) => [name, "f();"])), "t/t-a.ts": PASSING },
    [
      "--coverage-include=**",
      "--coverage-exclude=src\\gen\\*.ts,!**/kept.ts",
      "--coverage-exclude=./src/(shop)/**,src/[[]id[]]",
    ],
  );
  check_eq(Object.keys(files), ["src/a.ts", "src/gen/kept.ts"]);
});

TEST("Windows' globs lead from the root too", () => {
  const from = (glob) => globFromRoot(glob, "C:\\app", "c:\\app\\t", path.win32);
  check_eq(["..\\src\\(a)\\*.ts", "lib\\**", "c:\\app\\src\\**"].map(from), [
    "src/\\(a\\)/*.ts",
    "t/lib/**",
    "src/**",
  ]);
});

TEST("the files and the verdict are the same from any directory", () => {
  const { tapcheck, read } = threadProject({
    ...COVERED,
    "t/helper.ts": "export const unused = () => 1;",
    "src/(a) b/never.ts": lines(...FUNCTIONS),
    "src/left-out.ts": "f();",
    "package.json": {
      type: "module",
      tapcheck: {
        files: ["t"],
        coverageDir: "out",
        coverageInclude: ["**/*.ts"],
        coverageExclude: ["**/left-*"],
        coverageFunctions: 17,
      },
    },
  });
  const [first, ...others] = [".", "t", "src/(a) b"].map((cwd) => [
    tapcheck(["--coverage"], { cwd }).stdout.match(/coverage of .*/g),
    read("out/lcov.info"),
  ]);
  check_match(first[0][0], "functions is 16.66%");
  check_eq(others, [first, first]);
});

for (const flags of [[], ["--no-cache"]]) {
  test_group(flags[0] ?? "by default", () => {
    // On Node 20, tsx does not load TypeScript in a worker.
    const hasTypedWorker = flags.length === 0;
    const names = ["m.ts", "n.ts", "forked.ts", "plain.mjs", "built.ts", "stale.ts"];
    const user = threadProject({
      ...Object.fromEntries(names.map((name) => [`src/${name}`, lines(...FUNCTIONS)])),
      "t/required.cts": 'export const b = require("../src/m.ts").b();',
      "t/worker.mjs": 'import { a } from "../src/plain.mjs"; a();',
      "t/worker.ts": 'import { c } from "../src/forked.ts"; c();',
      "t/child.ts": 'import { b } from "../src/forked.ts"; b();',
      "t/t-a.ts": program(
        'import { fork } from "node:child_process";',
        'import { once } from "node:events";',
        'import { createRequire } from "node:module";',
        'import { Worker } from "node:worker_threads";',
        'import { b as built } from "../dist/built.js";',
        'import { b as stale } from "../dist/stale.js";',
        'import { a } from "../src/m.ts";',
        'const { b } = createRequire(import.meta.url)("./required.cts");',
        'const { c } = await import("../src/n.ts?again");',
        "test_timeout(100_000);",
        'TEST("calls", () => check_eq(a() + b + c() + built() + stale(), 5));',
        'TEST("starts others", async () => {',
        '  const all = [new Worker("./t/worker.mjs"), fork("t/child.ts")];',
        hasTypedWorker ? '  all.push(new Worker("./t/worker.ts"));' : "",
        '  for (const [status] of await Promise.all(all.map((it) => once(it, "exit"))))',
        "    check_eq(status, 0);",
        "});",
      ),
    });
    const entryPoints = ["src/built.ts", "src/stale.ts"].map(user.at);
    buildSync({ entryPoints, outdir: user.at("dist"), sourcemap: true });
    user.write({ "src/stale.ts": lines(...FUNCTIONS.toReversed()) });
    const run = user.tapcheck(["--coverage", ...flags]);
    const files = lcovVerdict(user.read("coverage/lcov.info"));
    const functionsOf = (name) => files[`src/${name}`].functions;

    TEST("the run passes", () => check_eq([run.status, run.status && run.stdout], [0, 0]));
    TEST("one file counts as an ES module, as CommonJS and with a query", () => {
      check_eq(functionsOf("m.ts"), ["1 ran", "2 ran", "3 missed", "4 missed"]);
      check_eq(functionsOf("n.ts"), ["1 missed", "2 missed", "3 ran", "4 missed"]);
    });
    TEST("workers and forked children count", () => {
      const third = hasTypedWorker ? "3 ran" : "3 missed";
      check_eq(functionsOf("forked.ts"), ["1 missed", "2 ran", third, "4 missed"]);
      check_eq(functionsOf("plain.mjs"), ["1 ran", "2 missed", "3 missed", "4 missed"]);
    });
    TEST("built code counts for its sources, unless they have changed since", () => {
      check_eq(functionsOf("built.ts"), ["1 missed", "2 ran", "3 missed", "4 missed"]);
      check_eq(functionsOf("stale.ts"), ["1 missed", "2 missed", "3 missed", "4 missed"]);
      check_match(run.stdout, "src/stale.ts ran in a form that does not lead back to its text");
    });
  });
}

TEST("c8 is all that a project must add, and without it one line says so", () => {
  const { node, at } = project(
    { ...COVERED, "t/t-a.ts": 'import "../src/lib.ts"; console.log("ok\\n1..1");' },
    { installed: false },
  );
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
  for (const name of ["bin", "dist"])
    fs.cpSync(path.join(ROOT, name), at(`copy/${name}`), { recursive: true });
  for (const name of Object.keys(dependencies)) {
    const link = at(`copy/node_modules/${name}`);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(ROOT, "node_modules", name), link, "junction");
  }
  check_refused(
    node(["copy/bin/tapcheck.cjs", "--coverage"]),
    /^tapcheck: --coverage needs c8: npm install --save-dev c8\n$/,
  );
  fs.mkdirSync(at("node_modules"), { recursive: true });
  fs.symlinkSync(path.join(ROOT, "node_modules/c8"), at("node_modules/c8"), "junction");
  check_match(
    node(["copy/bin/tapcheck.cjs", "--coverage"]).stderr,
    /lib.ts +\| +50 \| +100 \| +0 /,
  );
});

test_done();
