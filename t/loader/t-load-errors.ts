// A file that cannot start says why, at a line of its own source.

import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { whyTsx } from "../../src/loader/tsx.ts";
import { inThread, threadProject } from "../lib/in-thread.ts";
import { lines, PASSING, project } from "../lib/project.ts";

const lacking = (padding) =>
  `${PASSING}console.log("${"x".repeat(padding)}");\nimport { a, gone } from "./a";\nconsole.log(a, gone);`;
const NOT_EXPORTED = ['    import { a, gone } from "./a";', "                ^"];
const UNPARSABLE = ["    let a = = 1;", "            ^"];

/** Each test file, and the lines that its failure must have. */
const MISTAKES = {
  "syntax.ts": [
    `${PASSING}const x = ;`,
    'TransformError: Unexpected ";" at syntax.ts:3',
    "    const x = ;",
    "              ^",
  ],
  "script.ts": [`${PASSING}import "./bad.cjs";`, "'=' at bad.cjs:2", ...UNPARSABLE],
  "module.ts": [`${PASSING}import "./bad.mjs";`, "'=' at bad.mjs:2", ...UNPARSABLE],
  "near.ts": [lacking(0), "named 'gone' at near.ts:4", ...NOT_EXPORTED],
  "far.ts": [lacking(2000), "named 'gone' at far.ts:4", ...NOT_EXPORTED],
  "named.ts": [
    `${PASSING}import { Title } from "bundled"; Title;`,
    '"bundled" is CommonJS, and Node cannot tell all of its names. Write:',
    '    import all from "bundled";',
    "    const { Title } = all;",
  ],
};

const mistaken = project({
  ...Object.fromEntries(Object.entries(MISTAKES).map(([file, [text]]) => [file, text])),
  "a.ts": "export const a = 1;",
  "bad.cjs": "\nlet a = = 1;",
  "bad.mjs": "\nlet a = = 1;",
  "node_modules/bundled/index.js": 'module.exports = Object.assign({}, { Title: "" });',
});

for (const flags of [[], ["--isolate=modules"], ["--no-isolate"], ["--raw"]]) {
  TEST(`a mistake is quoted from the source, with no brackets and no frames: ${flags}`, () => {
    const { tapcheck } = flags[0] === "--raw" ? mistaken : inThread(mistaken);
    const files = Object.keys(MISTAKES);
    const calls = flags[0] === "--raw" ? files.map((file) => [file]) : [files];
    const runs = calls.map((names) => tapcheck([...flags, ...names]));
    const output = runs
      .map(({ stdout, stderr }) => stdout + stderr)
      .join("")
      .replace(/^# /gm, "");
    for (const { status } of runs) check_eq(status, 1);
    for (const [, ...expected] of Object.values(MISTAKES)) check_match(output, lines(...expected));
    check(!/^\[|\]$|node:internal|Node\.js/m.test(output));
  });
}

TEST("a type that is passed on as a value gets a hint, and a missing value does not", () => {
  const { tapcheck } = project({
    "a.ts": 'export * from "./b"; // Once there was an "interface gone {}".',
    "b.ts": "export interface Shape<T> { a: T }",
    "type.ts": 'export { Shape } from "./a";',
    "value.ts": 'export { gone } from "./a";',
  });
  check_match(tapcheck(["--raw", "type.ts"]).stderr, 'If Shape is a type, write "type Shape" here');
  check_match(tapcheck(["--raw", "value.ts"]).stderr, /named 'gone'.*\n.*\n +\^\n$/);
});

TEST("an uncaught error in a program without tapcheck is quoted from the source", () => {
  const { stderr } = project({
    "t.ts": "type A = 1;\nconst a: A = 1;\nthrow new Error(`no ${a}`);",
  }).tapcheck(["--raw", "t.ts"]);
  check_match(stderr, "t.ts:3\nthrow new Error(`no ${a}`);\n");
  check_match(stderr, /t\.ts:3:7\)?\n/);
});

TEST("top-level await in a CommonJS project says what to do", () => {
  const { stdout } = threadProject({ "package.json": {}, "t.ts": "await 1; export {};" }).tapcheck([
    "t.ts",
  ]);
  check_match(stdout, !whyTsx() ? "Rename it to .mts" : "Top-level await");
});

test_done();
