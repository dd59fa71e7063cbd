// Coverage beside that of istanbul's own instrumentation, however the code was compiled.
import fs from "node:fs";
import path from "node:path";
import { check, check_eq, TEST, test_tmpdir } from "tapcheck";
import { threadProject } from "../../lib/in-thread.ts";
import { lines, program, ROOT } from "../../lib/project.ts";
import { instrumented, istanbulsVerdict } from "./istanbul-judge.ts";
import { lcovVerdict } from "./lcov.ts";

const SOURCES = {
  "src/all.ts": fs.readFileSync(path.join(ROOT, "t/fixtures/every-construct.ts.txt"), "utf8"),
  "src/types.ts": "export interface Shape { side: number }\n",
  "src/saved-on-windows.ts":
    "\ufeffexport const a = () => 1, b = () => 2;\r\nexport const c = a();\r\n",
  "src/view.tsx": lines(
    "const React = { createElement: (...parts) => parts };",
    "export const View = ({ on }) => (",
    "  <p onClick={() => 1}>",
    "    {on && <b />}",
    "  </p>",
    ");",
  ),
  "src/made.ts": lines(
    "export const pick = (f?: Function) => (f ? f : (value: number) => value);",
    "export const either = (f?: Function) => f || (async <T,>(a: T, b: T) => [a, b]);",
    "export const cast = (",
    "  pick ? 1 : 2",
    ") as number;",
  ),
  "src/decorated.ts": lines(
    "const mark = (..._: unknown[]) => {};",
    "@mark",
    "export class Marked {",
    "  static field = 1;",
    "  @mark method() { return 1; }",
    "  @mark other() { return 2; }",
    "}",
  ),
  "src/plain.cjs": lines(
    "exports.half = (n) => {",
    "  if (n % 2) throw new Error('odd');",
    "  return n / 2;",
    "};",
  ),
};
const TESTS = {
  "t/t-a.ts": program(
    'import run, * as all from "../src/all.ts";',
    'import "../src/saved-on-windows.ts";',
    'import { either, pick } from "../src/made.ts"; pick(); either();',
    'import { View } from "../src/view.tsx";',
    'import { Marked } from "../src/decorated.ts";',
    'import { half } from "../src/plain.cjs";',
    'TEST("a", () => {',
    "  all.used({ side: 1 }); all.curried(1); all.sign(-1); all.pick(); all.name(0); all.early();",
    '  new all.Box("x").text; all.Never.called(); all.count().next(); all.methods.a(); run();',
    "  View({}); new Marked().method(); check_eq(half(2), 1);",
    "});",
  ),
  "t/t-b.ts": program(
    'TEST("b", async () => {',
    '  const loaded = await import("../src/all.ts");',
    "  const all = loaded.later ? loaded : loaded.default;",
    '  await all.later([1]); all.Units.inch(); check_eq(all.sign(5), "small");',
    "});",
  ),
};
const tsconfig = (compilerOptions) => ({ "tsconfig.json": { compilerOptions } });
const PLAIN = tsconfig({});
const LEGACY = tsconfig({ experimentalDecorators: true, useDefineForClassFields: false });
const METADATA = tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true });

let expected = {};
TEST("the judge finds code of each kind that did not run", () => {
  const counts = test_tmpdir();
  const sources = Object.entries(SOURCES).map(([name, text]) => [
    name,
    instrumented(name, text, counts),
  ]);
  const judged = threadProject({ ...Object.fromEntries(sources), ...TESTS, ...LEGACY });
  check_eq(judged.tapcheck().status, 0);
  expected = istanbulsVerdict(counts);
  for (const list of Object.values(expected["src/all.ts"]))
    check(list.some((entry) => entry.endsWith("missed")));
});

const inFolder = (folder, files) =>
  Object.entries(files).map(([name, value]) => [`${folder}/${name}`, value]);

// Each run has the sources in several packages, each of a type and with a tsconfig of its own.
for (const [flags, packages] of [
  ["-j2", { plain: ["module", PLAIN], legacy: ["commonjs", LEGACY], swc: ["module", METADATA] }],
  ["--no-isolate -j1", { legacy: ["module", LEGACY] }],
  ["--isolate=modules -j1", { imported: ["module", PLAIN], required: ["commonjs", PLAIN] }],
  ["--no-cache -j1", { legacy: ["module", LEGACY], plain: ["commonjs", PLAIN] }],
]) {
  TEST(`every line, function and branch agrees: ${flags}`, () => {
    const files = Object.entries(packages).flatMap(([folder, [type, settings]]) =>
      inFolder(folder, { ...SOURCES, ...TESTS, ...settings, "package.json": { type } }),
    );
    const { tapcheck, read, at } = threadProject(Object.fromEntries(files));
    // The compiler for decorators' metadata.
    fs.symlinkSync(path.join(ROOT, "node_modules/@swc"), at("node_modules/@swc"), "junction");
    const run = tapcheck(["--coverage", ...flags.split(" "), ...Object.keys(packages)]);
    check_eq([run.status, run.status && run.stdout], [0, 0]);
    const wanted = Object.keys(packages).flatMap((folder) => inFolder(folder, expected));
    check_eq(lcovVerdict(read("coverage/lcov.info")), Object.fromEntries(wanted));
  });
}
