// What a module's tree shows, as it is written and as it is compiled.
import { check_eq, TEST, test_done } from "tapcheck";
import { isModule } from "../../src/syntax/facts.ts";
import { parse } from "../../src/syntax/tree.ts";
import { compiled } from "./compiling.ts";

const facts = (text, file = "a.ts") => compiled(file, text).facts;
const listed = ({ requests, computed }) => [
  ...requests.map(({ kind, specifier }) => `${kind} ${specifier}`),
  ...(computed ? ["computed"] : []),
];
const MAKE = 'import { createRequire as make } from "node:module";';
const MOCK = 'import { import_with as load } from "tapcheck/mock";';

for (const [text, ...wanted] of [
  ['import a from "a"; export * from "b"; import "c"; a();', "static a", "static b", "static c"],
  ['import("a"); require(`b`); import(name);', "dynamic a", "require b", "computed"],
  [
    `${MAKE} const load = make(import.meta.url); load("a"); make(import.meta.filename)("b");`,
    ...["static node:module", "require a", "require b"],
  ],
  [`${MAKE} make(elsewhere)("./a");`, "static node:module", "computed"],
  [`${MOCK} load("./a.ts");`, "static tapcheck/mock", "dynamic ./a.ts"],
  [`${MOCK} names.map(load);`, "static tapcheck/mock", "computed"],
  ['export { import_with as load } from "tapcheck/mock";', "static tapcheck/mock", "computed"],
  ['import * as kit from "./kit"; kit.import_with("./a");', "static ./kit", "dynamic ./a"],
  ['const again = require; again("a"); module.require("b"); export {};', "require a", "require b"],
  ['let again = require; again = other; again("a");', "computed"],
  ['require.call(null, "a");', "computed"],
  ['eval("import(name)");', "computed"],
  ["if (require.main === module && typeof require) delete require.cache[name];"],
  ['process.getBuiltinModule("node:child_process");', "require node:child_process"],
  [
    'new URL("./w.ts", import.meta.url); import.meta.resolve("./x");',
    "mention ./w.ts",
    "mention ./x",
  ],
  ['import a = require("a"); import type b from "b"; a();', "require a"],
  ['f("on import", "x"); Array.from("y"); o.require("z"); /* import "c" */ `import "d"`;'],
  ['function f(require) { require("a"); } class A { import(name) {} require(name) {} }'],
]) {
  TEST(`imports of ${text}`, () => {
    check_eq(listed(facts(text)), wanted);
    const asRequired = wanted.map((line) => line.replace("static", "require"));
    check_eq(listed(compiled("a.ts", text, { format: "commonjs" }).facts), asRequired);
  });
}

for (const [text, wanted] of [
  ['require("a")', true],
  ["export const here = { __dirname }", true],
  ["function f(module) {} module.exports = 1", true],
  ["export const name = (module) => module.name", false],
  ["const { exports } = a; exports.b; a.require(); ({ module: 1 }); require: for (;;);", false],
  ['if (typeof require === "function") require("a")', false],
  [`${MAKE} const require = make(import.meta.url); require("a")`, false],
  ["let a: typeof module.exports; interface B { c: typeof __dirname }", false],
]) {
  TEST(`CommonJS names in ${text}`, () => check_eq(Boolean(facts(text).needsCommonjs), wanted));
}

TEST("the signs of an ES module", () => {
  const modules = ['import "a"', "export {}", "import.meta.url", "await 1", "for await (a of b);"];
  const scripts = ['import("a")', "async () => await 1", "// export {}", "with (a) return 010"];
  check_eq(
    [...modules, ...scripts].filter((text) => isModule(parse(text))),
    modules,
  );
});

TEST("only a directive makes code strict", () => {
  const texts = [
    '// A\n"use strict"',
    '"a"; "use strict"',
    'a; "use strict"',
    '"use strict".length',
  ];
  check_eq(
    texts.filter((text) => facts(text, "a.js").strict),
    texts.slice(0, 2),
  );
});

TEST("a require is unconditional where nothing can skip it", () => {
  const text = `require("a"); const { b } = require("b").c; x && require("c"); () => require("d");
    try { require("e") } catch {} if (x) require("f"); (() => require("g"))();`;
  const sure = facts(text).requests.filter(({ unconditional }) => unconditional);
  check_eq(
    sure.map(({ specifier }) => specifier),
    ["a", "b", "g"],
  );
});

TEST("writes to the global object, by any name for it", () => {
  const text = `const g = globalThis as any, key = Symbol.for("c"); g.a ??= 1; global["b"] = 1; g[key] = 1;
    Object.defineProperty(globalThis, "d", {}); Object.assign(g, { e: 1 }); [g.f] = [];
    other.x = 1; g.a.y = 1; g[unknown] = 1; ((globalThis) => (globalThis.z = 1))({});`;
  check_eq(facts(text).globalsWritten, ["a", "b", "Symbol(c)", "d", "e", "f"]);
});

TEST("import.meta counts as used for more than the module's place", () => {
  const texts = ["import.meta.env", "f(import.meta)", "import.meta[key]", "import.meta.url.length"];
  check_eq(
    texts.filter((text) => facts(text).usesMeta),
    texts.slice(0, 3),
  );
});

TEST("what is compiled to CommonJS tells its exports", () => {
  const text =
    'export * from "./b"; const a = 1; export { a as static, a as "x y" }; export default 2;';
  const { exported, compiledDefault } = compiled("a.ts", text, { format: "commonjs" }).facts;
  check_eq(exported, { exports: ["default", "static", "x y"], reexports: ["./b"] });
  check_eq(compiledDefault, true);
});

TEST("JavaScript that cannot be read is left to the engine, and may import anything", () => {
  const { code, facts } = compiled("a.js", "let a;\nlet b = ;", { format: "commonjs" });
  check_eq(code, "let a;\nlet b = ;");
  check_eq([facts.computed, facts.syntaxError], [true, { line: 2, column: 8 }]);
});

test_done();
