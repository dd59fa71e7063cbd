// What loaded code does, judged by plain Node for JavaScript and by tsc's output for TypeScript.
// Every generated project must show the same values under our loader, and throw where they throw.
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { check_eq, check_int, TEST, test_done, test_msg, test_timeout } from "tapcheck";
import ts from "typescript5";
import { project, ROOT } from "../lib/project.ts";
import { SEED } from "../lib/property.ts";

/** A package's type, and for TypeScript its compiler options. */
const SETTINGS = [
  { type: "module" },
  { type: undefined },
  { type: "module", options: { module: "nodenext" } },
  { type: "commonjs", options: { module: "nodenext" } },
  { type: undefined, options: { module: "commonjs", esModuleInterop: true } },
  { type: undefined, options: { module: "commonjs", esModuleInterop: false } },
  { type: undefined, options: { module: "commonjs", esModuleInterop: true, strict: true } },
];

/** Expressions whose value, or error, tells how the code around them is run. */
const PROBES = [
  "(Object.freeze({ n: 1 }).n++, 1)",
  "(undeclared = 1, delete globalThis.undeclared)",
  "(function () { return typeof this })()",
  "(function (a) { a = 2; return arguments[0] })(1)",
  "[1].map((module) => module + 1)",
  "(() => { const probe = () => 1; return probe.name })()",
  "(() => { function see() {} class Shape {} return [see.name, Shape.name] })()",
  '"0&&(module.exports={static}) var __name=(target,value)=> import(x)"',
  "(() => { const __name = (a, b) => b, __toESM = 2; return __name(() => 1, __toESM) })()",
];

const BODY = "function run() { return PROBE }";
/** The module that is imported. One with no extension of its own is in the project's language. */
const LIBRARIES = [
  ["", `export ${BODY} export default run; export let count = 0; count++;`],
  ["", `${BODY} const count = 1; export { run, count, count as static };`],
  ["", 'export * from "./inner.js"; export { run as default } from "./inner.js";'],
  ["", `import { early } from "./cycle.js"; export const count = 1; export ${BODY} see(early);`],
  [".cjs", `${BODY} exports.run = run; exports.count = 1;`],
  [".cjs", `// A comment\n"use strict"; ${BODY} module.exports = { run };`],
  [".cjs", `${BODY} module.exports = run; module.exports.run = run;`],
  [".cjs", `${BODY} exports.__esModule = true; exports.default = run; exports.run = run;`],
];

/** Ways to import it. Each leaves what it got in `got`. */
const IMPORTS = [
  'import { run as got } from "LIB";',
  'import got from "LIB";',
  'import * as got from "LIB";',
  'import * as all from "LIB"; const got = all.run;',
  'see("before"); import { count as got } from "LIB";',
  'see(1); function f() {} import "LIB"; see(2); export * from "./cycle.js"; const got = f;',
  'export {}; const got = import("LIB").then((all) => all.default);',
  'export {}; const got = import("LIB").then((all) => all.run);',
];

const DRIVER = `import fs from "node:fs";
const outcomes = [];
for (const main of JSON.parse(fs.readFileSync(process.env.MAINS))) {
  const seen = [];
  const waiting = [];
  globalThis.see = (value) => seen.push(value ?? "nothing");
  globalThis.use = (got) => waiting.push(got);
  try {
    await import(main);
    for (const value of await Promise.all(waiting)) {
      try { see(typeof value === "function" ? value() : typeof value); } catch (error) { see(error.name); }
    }
    outcomes.push(seen);
  } catch { outcomes.push(["throws"]); }
}
console.log("#" + JSON.stringify(outcomes));`;

/** Where released programs rely on getting a default export that tsc's output does not give. */
function isLenient({ type, options }, [extension], form) {
  if (extension) return options?.esModuleInterop === false && /import got|default/.test(form);
  return options?.module === "nodenext" && type !== "module" && form.includes("all.default");
}

const pick = (list) => fc.constantFrom(...list);
const generated = fc
  .tuple(pick(SETTINGS), pick(LIBRARIES), pick(IMPORTS), pick(PROBES), pick(PROBES))
  .filter((picked) => !isLenient(...picked))
  .map(([{ type, options }, [extension, library], form, inLibrary, inMain]) => {
    const own = options ? ".ts" : ".js";
    const imports = form.replace("LIB", `./lib${extension || ".js"}`);
    const files = {
      [`main${own}`]: `${imports} use(got); use(() => ${inMain});`,
      [`lib${extension || own}`]: library.replace("PROBE", inLibrary),
      [`inner${own}`]: `export function run() { return ${inLibrary} }`,
      [`cycle${own}`]: 'import { count } from "./lib.js"; export const early = count;',
    };
    return { type, options, files };
  });

const DECORATED = { experimentalDecorators: true, emitDecoratorMetadata: true };
// swc also says of each class that it is a Function.
const METADATA = `Reflect.metadata = (key, types) => () => {
    if (types !== Function) see([key, [types].flat().map((type) => type?.name ?? "Object")]);
  };
  export const Mark = () => {};`;
/** Decorated classes: entities that import each other, `import = require`, late imports, JSX. */
const DECORATED_FILES = [
  {
    "main.ts": 'import { User } from "./user"; see(new User());',
    "user.ts":
      'import { Mark } from "./mark"; import { Photo } from "./photo"; export class User { @Mark best: Photo }',
    "photo.ts":
      'import { Mark } from "./mark"; import { User } from "./user"; export class Photo { @Mark user: User }',
  },
  {
    "main.ts": `import { Mark } from "./mark"; import path = require("node:path"); import Other = require("./other");
      @Mark class Service { constructor(other: Other) {} } see(path.posix.sep); use(() => ${PROBES[0]});`,
    "other.ts": 'import { Mark } from "./mark"; @Mark class Other {} export = Other;',
  },
  {
    "main.ts":
      'require("./one"); import { Mark } from "./mark"; see(2); import "./three"; @Mark class A {}',
    "one.ts": "see(1);",
    "three.ts": "see(3);",
  },
  {
    "main.ts": 'import { View } from "./view"; see(new View().render());',
    "view.tsx":
      'import { h } from "./h"; import { Mark } from "./mark"; export class View { @Mark render(): Object { return <p>a</p> } }',
    "h.ts": "export const h = (...parts) => parts;",
  },
];
const decorated = ["@swc/core", "typescript"].flatMap((compiler) =>
  DECORATED_FILES.map((files) => ({
    compiler,
    options: { module: "commonjs", target: "es2021", jsx: "react", jsxFactory: "h", ...DECORATED },
    files: { ...files, "mark.ts": METADATA },
  })),
);

/** Writes tsc's output beside the sources. */
function emit(folder, names, options) {
  const settings = ts.convertCompilerOptionsFromJson(
    { ...options, noLib: true, types: [] },
    folder,
  );
  const roots = names.filter((name) => /\.tsx?$/.test(name)).map((name) => path.join(folder, name));
  ts.createProgram(roots, settings.options).emit();
}

TEST("programs do what they do under Node, and after tsc", () => {
  test_timeout(120_000);
  const cases = [...fc.sample(generated, { seed: SEED, numRuns: 120 }), ...decorated];
  const scratch = project({ "driver.mjs": DRIVER });
  const mains = { ours: [], judge: [] };
  for (const [index, { type, options: given, files, compiler }] of cases.entries()) {
    const options = given && { target: "es2022", ...given };
    for (const side of ["ours", "judge"]) {
      const folder = `${side}/${index}`;
      const all = { "package.json": { type }, ...files };
      if (options) all["tsconfig.json"] = { compilerOptions: options };
      for (const [name, text] of Object.entries(all))
        scratch.write({ [`${folder}/${name}`]: text });
      if (options && side === "judge") emit(scratch.at(folder), Object.keys(files), options);
      mains[side].push(`./${folder}/main.${options && side === "ours" ? "ts" : "js"}`);
    }
    if (!compiler) continue;
    const link = scratch.at(`ours/${index}/node_modules/${compiler}`);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    const installed = compiler === "typescript" ? "typescript5" : compiler;
    fs.symlinkSync(path.join(ROOT, "node_modules", installed), link, "junction");
  }
  scratch.write({ "ours.json": mains.ours, "judge.json": mains.judge });
  const outcomesOf = ({ stdout }) => JSON.parse(/^#(\[.*)/m.exec(stdout)[1]);
  const judge = outcomesOf(scratch.node(["driver.mjs"], { env: { MAINS: "judge.json" } }));
  const ours = outcomesOf(
    scratch.tapcheck(["--raw", "driver.mjs"], { env: { MAINS: "ours.json" } }),
  );
  for (const [index, one] of cases.entries())
    if (!check_eq(ours[index], judge[index])) test_msg("%j", one);
  const count = (value) => judge.filter((seen) => seen.includes(value)).length;
  for (const value of ["throws", "TypeError", "ReferenceError", "undefined", "probe"])
    check_int(count(value), ">", 0);
  check_int(count("throws"), "<", cases.length >> 2);
  check_eq(
    judge.slice(-decorated.length).filter((seen) => seen.includes("throws")),
    [],
  );
});

test_done();
