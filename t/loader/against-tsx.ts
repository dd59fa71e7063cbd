// Speed must never change a result: each program runs under our loader and under tsx.
import fs from "node:fs";
import { check_eq, check_match, TEST } from "tapcheck";
import { whyTsx } from "../../src/loader/tsx.ts";
import { inThread } from "../lib/in-thread.ts";
import { project, TSX } from "../lib/project.ts";
import { inTurn } from "./programs.ts";

const FIELDS =
  'class A { set x(v: number) { console.log("setter") } } class B extends A { x = 1 } new B(); console.log((function () { return typeof this })());';
const typescript = (version) => ({
  "node_modules/typescript/package.json": { version },
  "tsconfig.json": {},
  "main.ts": FIELDS,
});
const DEPENDENCY = {
  "node_modules/dep/package.json": { name: "dep", main: "lib" },
  "node_modules/dep/lib/index.js": '/** @type {import("x")} */\nexports.v = require("./more") + 1;',
  "node_modules/dep/lib/more.json": "1",
};

// A name and the files. Each is tried as ESM and as CommonJS.
const CASES = [
  [
    "ways to name a file",
    {
      "main.ts":
        'import { a } from "./a.js"; import { b } from "./b"; import { c } from "./c"; import { d } from "./d.e"; import j, { k } from "./j.json"; console.log(a, b, c, d, j, k);',
      "a.ts": "export const a = 1;",
      "b.tsx": "export const b = 2;",
      "c/index.ts": "export const c = 3;",
      "d.e.ts": "export const d = 4;",
      "j.json": { k: 5 },
    },
  ],
  [
    "paths, baseUrl, extends, legacy decorators, enums, namespaces, names and JSX",
    {
      "tsconfig.json": '{ // comment\n "extends": "./conf/base.json" }',
      "conf/base.json": {
        compilerOptions: {
          ...{ baseUrl: "..", paths: { "@/*": ["none/*", "src/*"] } },
          ...{ experimentalDecorators: true, jsx: "react", jsxFactory: "h" },
        },
      },
      "main.ts": 'import "./paths"; import "./decorators"; import "./syntax";',
      "paths.ts": 'import { a } from "@/a"; import { b } from "src/b.js"; console.log(a, b);',
      "src/a.ts": "export const a = 1;",
      "src/b.ts": "export const b = 2;",
      "decorators.ts": "const d = (...a) => { console.log(a.length) }; class A { @d m() {} }",
      "v.tsx": "const h = (...a) => a; export const v = <p>x</p>;",
      "syntax.ts":
        'import { v } from "./v"; enum E { A } namespace N { export const f = (a: number) => a + 1 } console.log(E, N.f.name, String(N.f), v);',
    },
  ],
  ["the defaults of TypeScript 5", typescript("5.9.0")],
  ["the defaults of TypeScript 7", typescript("7.0.0")],
  [
    "cycles, live bindings and single instances",
    {
      "main.ts":
        'import { n, up } from "./a"; import { twice } from "./b.js"; up(); console.log(n, twice());',
      "a.ts": 'import "./b"; console.log("a"); export let n = 1; export function up() { n++ }',
      "b.ts": 'import { n } from "./a.ts"; console.log("b"); export const twice = () => 2 * n;',
    },
  ],
  [
    "its own place, and the order of ticks",
    {
      "main.ts":
        'console.log(import.meta.url, import.meta.dirname, import.meta.main, typeof __dirname === "string" && [__dirname, __filename, require.main === module], process.argv.slice(1)); process.nextTick(() => console.log("tick")); Promise.resolve().then(() => console.log("promise"));',
    },
  ],
  [
    "a stack trace",
    {
      "a.ts": "type T = 1;\n\nexport function f(): T { throw new Error() }",
      "main.ts":
        'import { f } from "./a"; try { f() } catch (e) { console.log(e.stack.split("\\n").slice(0, 3)) }',
    },
  ],
  [
    "an installed package and an imports map",
    {
      ...DEPENDENCY,
      "main.ts": 'import dep from "dep"; import { a } from "#a"; console.log(dep.v, a);',
      "a.ts": "export const a = 1;",
    },
  ],
  [
    "a workspace link to TypeScript",
    {
      "packages/w/package.json": { name: "w", type: "module", exports: "./index.ts" },
      "packages/w/index.ts": "export const w: object = {};",
      "main.ts":
        'import { w } from "w"; import { w as same } from "./packages/w/index.ts"; console.log(w === same);',
    },
  ],
  [
    "require",
    {
      "main.ts":
        'import { createRequire } from "node:module"; const require = createRequire(import.meta.url); console.log(require("./" + "a.cts").a);',
      "a.cts": "export const a: number = 1;",
    },
  ],
  [
    "top-level await",
    {
      "main.ts": 'import { a } from "./a.mts"; console.log(a);',
      "a.mts": "export const a = await 1;",
    },
  ],
  [
    "two candidates",
    {
      "main.ts": 'import a from "./a.js"; import b from "./b"; console.log(a, b);',
      "a.js": "export default 'js';",
      "a.ts": "export default 'ts';",
      "b.ts": "export default 1;",
      "b/index.ts": "export default 2;",
    },
  ],
  [
    "a computed dynamic import of a loaded module",
    {
      "main.ts":
        'import { o } from "./a"; import { load } from "./b"; load("a").then((m) => console.log(m.o === o)).then(() => load("c.cts")).then((m) => console.log(m.default));',
      "a.ts": "export const o = {};",
      "b.ts": 'export const load = (name) => import("./" + name);',
      "c.cts": "export default 1;",
    },
  ],
  [
    "a package that imports the user's TypeScript",
    {
      "node_modules/p/package.json": { type: "module", main: "i.js" },
      "node_modules/p/i.js": "export const load = (u) => import(u);",
      "a.ts": "export enum E { A }",
      "main.ts":
        'import { load } from "p"; import { E } from "./a"; load(new URL("a.ts", import.meta.url).href).then((m) => console.log(m.E === E));',
    },
  ],
  [
    "named imports of CommonJS TypeScript",
    {
      "main.ts": 'import "./m.mts";',
      "m.mts": 'import { a } from "./c/a.ts"; console.log(a);',
      "c/package.json": {},
      "c/a.ts": "export const a = 1;",
    },
  ],
  [
    "JavaScript in either syntax",
    {
      "main.ts":
        'import a from "./a.js"; import b from "./b.cjs"; import c from "./c.mjs"; console.log(a, b, c);',
      "a.js": "export default 1;",
      "b.cjs": "module.exports = 2;",
      "c.mjs": "export default 3;",
    },
  ],
  ["a query", { "main.ts": 'import "./a.ts?1"; import "./a.ts?2";', "a.ts": 'console.log("a");' }],
  [
    "a worker",
    {
      "main.ts":
        'import { Worker } from "node:worker_threads"; new Worker(new URL("w.cjs", import.meta.url)).on("message", console.log).on("error", (e) => console.log(e.code));',
      "w.cjs": 'require("worker_threads").parentPort.postMessage(require("./e.cts").E);',
      "e.cts": "export enum E { A }",
    },
  ],
  [
    "a fork",
    {
      "main.ts":
        'import { fork } from "node:child_process"; import { fileURLToPath } from "node:url"; fork(fileURLToPath(new URL("c.ts", import.meta.url)));',
      "c.ts": "enum E { A } console.log(E);",
    },
  ],
  [
    "the program's own hooks",
    {
      "main.ts":
        'import { register } from "node:module"; register("data:text/javascript,"); console.log(1);',
    },
  ],
  [
    "directories, with and without a slash",
    {
      "main.ts":
        'import { a } from "./src/"; import { b } from "./src/deep/b"; import d from "./both/"; import e from "./pkg"; console.log(a, b, d, e);',
      "src/index.ts": "export const a = {};",
      "src/deep/b.ts":
        'import { a } from ".."; import { a as same } from "../."; import { i } from "."; export const b = [a === same, i];',
      "src/deep/index.ts": "export const i = 1;",
      "both/index.js": "export default 'js';",
      "both/index.ts": "export default 'ts';",
      "pkg/index.tsx": "export default 'index';",
    },
  ],
  [
    "JavaScript that imports",
    {
      "main.ts": 'import "./j.js";',
      "j.js":
        'import a from "./a.js"; import b from "./b"; import c from "./c.js"; console.log(a, b, c);',
      "a.js": "export default 'a.js';",
      "a.ts": "export default 'a.ts';",
      "b.js": "export default 'b.js';",
      "b.ts": "export default 'b.ts';",
      "c.js": "export default 'c.js';",
    },
  ],
  [
    "words that only look like imports",
    {
      "main.ts":
        'const o = { import(x) { return x } }; console.log("works on import", "from", `import("./no")`, /import\\(/.source, o.import(1), Array.from("ab")); // import("./no")',
    },
  ],
  [
    "import() of every kind of module",
    {
      ...DEPENDENCY,
      "main.ts":
        '(async () => { for (const name of ["./a.mts", "./b.cts", "./c.cjs", "./d.json", "dep", "node:path"]) { const m = await import(name); console.log(name, typeof m.default, m.v) } })();',
      "a.mts": "export default 1; export const v = 2;",
      "b.cts": "export default 1; export const v = 3;",
      "c.cjs": "exports.v = 4;",
      "d.json": { v: 5 },
    },
  ],
  [
    "a package without extensions, whose exports name compiled files",
    {
      "node_modules/p/package.json": { type: "module", main: "i.js" },
      "node_modules/p/i.js": 'export { v } from "./lib";',
      "node_modules/p/lib/index.js": "export const v = 1;",
      "packages/w/package.json": { name: "w", exports: { ".": "./src/index.js" } },
      "packages/w/src/index.ts": "export const w: number = 2;",
      "main.ts":
        'import { v } from "p"; import { v as deep } from "p/lib/index"; import * as w from "w"; console.log(v, deep, (w.default ?? w).w);',
    },
  ],
  [
    "a cycle between the two kinds of module",
    {
      "main.ts":
        'import { createRequire } from "node:module"; createRequire(import.meta.url)("./a.cts");',
      "a.cts": 'import { b } from "./b.mts"; export const a = () => 1; console.log(b());',
      "b.mts": 'import { a } from "./a.cts"; export const b = () => a() + 1;',
    },
  ],
  [
    "an ES module that is required and uses __dirname",
    {
      "main.ts":
        'import { createRequire } from "node:module"; createRequire(import.meta.url)("./a.cts");',
      "a.cts": 'console.log(require("./e/b.ts").here === require("path").join(__dirname, "e"));',
      "e/package.json": { type: "module" },
      "e/b.ts": "export const here = __dirname;",
    },
  ],
  [
    "loading anew through require.cache",
    {
      "main.ts":
        'import { createRequire } from "node:module"; const load = createRequire(import.meta.url); const one = load("./a.ts").o; delete load.cache[load.resolve("./a.ts")]; console.log(one === load("./a.ts").o);',
      "a.ts": "export const o = {};",
    },
  ],
  [
    "functions whose variables the compiler renames",
    {
      "main.ts":
        'import d from "./d"; const f = () => 0; class C { static s = () => 1; p = () => 2; static make() { return new C() } } function g() { const f = () => 1; function g() {} class C {} let late; late = function () {}; const { z = () => 0 } = {}; if (f) { function h() {} console.log(h.name) } return [f, g, C, late, z, { k: () => 0, "a b": class {} }.k].map((x) => x.name) } console.log(f.name, g(), d.name, C.name, C.s.name, C.make().p.name);',
      "d.ts": "export default function () {}",
    },
  ],
  [
    "odd characters in paths",
    {
      "main.ts": 'import { a } from "./é (1)/a"; console.log(a);',
      "é (1)/a.ts": 'export { b as a } from "./b.js";',
      "é (1)/b.ts": "export const b = 1;",
    },
  ],
  ["a missing module", { "main.ts": 'console.log(1); import "./gone";' }],
];

const PROBE = `\nprocess.on("exit", () => { if (Symbol.for("tsx:global-cjs-loader-count") in globalThis) console.error("tsx is loaded") });`;
/** These cannot work, under tsx either. */
const BROKEN = ["a missing module", "top-level await, commonjs"];

/** These are about a whole process. So is any that has a tsconfig, since tsx reads only one. */
const ALONE = /^(its own place|the program's own hooks|a missing module|top-level await, commonjs)/;

/** The other programs as one, which runs each in its own folder. */
function together(cases, type) {
  const mains = cases.map(([name], index) => [name, `${index}/main.ts`]);
  const files = { "main.ts": inTurn(Object.fromEntries(mains), type) };
  for (const [index, [, own]] of cases.entries()) {
    for (const [name, text] of Object.entries({ "package.json": manifest(type), ...own }))
      files[`${index}/${name}`] = text;
  }
  return [`${cases.length} programs that share a process`, files, `# ${cases.at(-1)[0]}`];
}

const manifest = (type) => ({ type, imports: { "#a": "./a.ts" } });

/** Declares the tests for a project of this type. */
export function compareWithTsx(type) {
  const alone = CASES.filter(
    ([name, files]) => ALONE.test(`${name}, ${type}`) || "tsconfig.json" in files,
  );
  const others = CASES.filter((one) => !alone.includes(one));
  for (const [name, files, lastLine] of [...alone, together(others, type)]) {
    TEST(`${name}, ${type}`, () => {
      const user = project({
        ...files,
        "package.json": manifest(type),
        "main.ts": files["main.ts"] + PROBE,
      });
      const { node, tapcheck, at, read } = user;
      for (const file of Object.keys(files)) {
        const [, folder] = /^(.*)packages\/w\/package.json$/.exec(file) ?? [];
        if (folder === undefined) continue;
        fs.mkdirSync(at(`${folder}node_modules`), { recursive: true });
        fs.symlinkSync(at(`${folder}packages/w`), at(`${folder}node_modules/w`), "junction");
      }
      const reference = node([...TSX, "main.ts"]);
      check_eq(
        reference.status !== 0,
        BROKEN.some((broken) => `${name}, ${type}`.startsWith(broken)),
      );
      if (lastLine) check_match(reference.stdout, lastLine);
      const cold = tapcheck(["--raw", "main.ts"]);
      check_eq([cold.stdout, cold.status], [reference.stdout, reference.status]);
      if (!whyTsx())
        check_eq(cold.stderr.includes("tsx is loaded"), name === "the program's own hooks");
      inThread(user).tapcheck(["--tee=out", "main.ts"]);
      check_eq(read("out/main.ts.tap"), reference.stdout);
    });
  }
}
