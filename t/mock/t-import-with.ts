// import_with: a fresh copy of a module, with modules beneath it replaced.
import { check_eq, check_match, TEST, test_done } from "tapcheck";
import { runFiles } from "../checks/outputs.ts";
import { program, project } from "../lib/project.ts";

const FILES = {
  "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
  "src/shop.ts": [
    'import { total } from "./deep/total.js"; import os, { hostname } from "node:os"; import rate, { name } from "rates";',
    "let calls = 0;",
    "export const describe = () => [total(), hostname(), os.hostname(), rate, name, ++calls];",
    'export const later = async () => (await import("./price")).price;',
    "export const place = import.meta.url;",
    'export default "shop";',
  ].join("\n"),
  "src/deep/total.ts": 'import { price } from "@/price"; export const total = () => price * 2;',
  "src/price.ts": "export const price = 10;",
  "src/lazy.ts":
    'export const load = async () => (await import("not-installed")).value; export const more = () => import("./shop");',
  "src/twice.mts":
    'export const send = () => "real"; export default Object.freeze({ send, other: "kept" });',
  "src/both.ts": [
    'import os, { hostname } from "node:os"; import twice, { send } from "./twice.mjs";',
    "export const seen = () => [hostname(), os.hostname(), send(), twice.send(), twice.other];",
  ].join("\n"),
  "src/mail.mts": 'export const send = () => "real"; export default send;',
  "src/mails.ts":
    'import one, { send } from "./mail.mjs"; export const seen = () => [one(), send()];',
  "src/legacy.cjs": "exports.plain = 1; Object.assign(exports, { hidden: 2 });",
  "src/names.ts":
    'import * as legacy from "./legacy.cjs"; export const names = [legacy["hid" + "den"], legacy.plain, legacy.default.hidden];',
  "src/made.ts": [
    'import Module, { createRequire } from "module";',
    'const [near, above] = [createRequire(import.meta.url), Module.createRequire(new URL("..", import.meta.url))];',
    'export const seen = [near("./deep/total").total(), above("./src/price.ts").price, near("os").EOL, Module.isBuiltin("os")];',
  ].join("\n"),
  "src/worker.ts": 'export const script = new URL("./deep/total.ts", import.meta.url);',
  "src/fails.ts":
    'import { Missing } from "./errors"; export const fail = () => { throw new Missing(); };',
  "src/errors.ts":
    "export class Missing extends Error {} export const fail = () => { throw new Missing(); };",
  "node_modules/rates/package.json": { exports: { import: "./index.mjs", require: "./index.cjs" } },
  "node_modules/rates/index.mjs": 'export default 1; export const name = "real";',
  "node_modules/rates/index.cjs":
    'exports.__esModule = true; exports.default = 1; exports.name = "real";',
};
const inMain = (...tests) =>
  program(
    'import { hostname } from "node:os"; import * as real from "../src/shop"; import { import_with } from "tapcheck/mock";',
    "async function main() {",
    ...tests,
    "test_done(); } main();",
  );

const REPLACING = inMain(
  'await TEST("replaces files, packages and Node\'s own", async () => {',
  '  const shop = await import_with("../src/shop.js", { "../src/price.ts": { price: 3 }, os: { hostname: () => "fake" }, rates: { default: 9, name: "fake" } });',
  '  check_eq([shop.describe(), await shop.later(), shop.default, shop.place], [[6, "fake", "fake", 9, "fake", 1], 3, "shop", real.place]);',
  '  check_eq([real.describe(), await real.later()], [[20, hostname(), hostname(), 1, "real", 1], 10]);',
  "});",
  'await TEST("copies are apart, even at once", async () => {',
  '  const copies = await Promise.all([1, 2].map((price) => import_with("@/shop", { "@/price": { price } })));',
  "  check_eq(copies.map((shop) => shop.describe().filter(Number.isInteger)), [[2, 1, 1], [4, 1, 1]]);",
  "});",
  'await TEST("a late import of a package that is not installed", async () => {',
  '  check_eq(await (await import_with("../src/lazy", { "not-installed": { value: 4 } })).load(), 4);',
  "});",
);

const PARTIAL = inMain(
  'await TEST("a default import gets what is replaced by name, and the reverse", async () => {',
  '  const [os, twice] = [await import("node:os"), await import("../src/twice.mjs")];',
  '  const fake = () => "fake";',
  '  const seen = async (node, own) => (await import_with("../src/both", { os: node, "../src/twice.mjs": own })).seen();',
  '  const faked = ["fake", "fake", "fake", "fake", "kept"];',
  "  check_eq(await seen({ ...os, hostname: fake }, { ...twice, send: fake }), faked);",
  "  check_eq(await seen({ ...os, default: { ...os.default, hostname: fake } }, { ...twice, default: { ...twice.default, send: fake } }), faked);",
  '  const mail = await import("../src/mail.mjs");',
  '  for (const name of ["send", "default"]) check_eq((await import_with("../src/mails", { "../src/mail.mjs": { ...mail, [name]: fake } })).seen(), ["fake", "fake"]);',
  '  check_eq([os.default.hostname(), twice.default.send()], [hostname(), "real"]);',
  "});",
  'await TEST("two fakes stay two", async () => {',
  "  const apart = (name) => ({ [name]: () => 1, default: { [name]: () => 2 } });",
  '  const { seen } = await import_with("../src/both", { os: apart("hostname"), "../src/twice.mjs": apart("send") });',
  "  check_eq(seen(), [1, 2, 1, 2, undefined]);",
  "});",
  'await TEST("it gives the names that an import here would", async () => {',
  '  const [copy, here] = [await import_with("../src/legacy.cjs"), await import("../src/names")];',
  "  check_eq([copy.hidden, copy.plain, copy.default.hidden], here.names);",
  "});",
  'await TEST("a lazy import that is not reached is no mistake", async () => {',
  '  check(await import_with("../src/lazy", { "not-installed": {}, "@/deep/total": {}, "node:os": {}, rates: {} }));',
  "});",
);

const MADE = inMain(
  'await TEST("createRequire", async () => {',
  '  const { seen } = await import_with("../src/made", { "../src/price": { price: 3 }, os: { EOL: "fake" } });',
  '  check_eq(seen, [6, 3, "fake", true]);',
  "});",
);

const MEETS_COPY = [
  "check_throws(copy.fail, Missing)",
  "check_rejects(async () => copy.fail(), Missing)",
  "check_instance(error, Missing)",
  "check(error instanceof Missing)",
  "check_eq({ list: [error] }, { list: [new Missing()] })",
  "check_like({ error }, { error: new Missing() })",
  "check_pointer_eq(copy.Missing, Missing)",
];

const MISTAKES = inMain(
  'await TEST("typo", async () => check(await import_with("../src/shop", { "../src/prize": { price: 3 } })));',
  'await TEST("elsewhere", async () => check(await import_with("../src/deep/total", { "../src/lazy": {} })));',
  'await TEST("only in a worker", async () => check(await import_with("../src/worker", { "../src/price": {} })));',
  'await TEST("no await", () => { import_with("@/price", { typo: {} }); check(true); });',
  'const errors = await import("../src/errors"); const { Missing } = errors; const { check_instance, check_like } = await import("tapcheck");',
  ...MEETS_COPY.map(
    (code) =>
      `await TEST("copy", async () => { const copy = await import_with("../src/errors"); const error = new copy.Missing(); await ${code}; });`,
  ),
  'await TEST("shared", async () => check_throws((await import_with("../src/fails", { "../src/errors": errors })).fail, Missing));',
);

const WRONG_EXPORTS = inMain(
  'await TEST("a", () => import_with("@/deep/total", { "@/price": { prise: 1 } }));',
  'await TEST("b", () => import_with("@/deep/total", { "@/price": () => ({ price: 1 }) }));',
);

const verdictOf = ({ status, tests }) =>
  `${status}: ${tests.filter((test) => test.status === "pass").length} passed`;

for (const type of ["module", "commonjs"]) {
  const user = project({
    ...FILES,
    "package.json": { type },
    "t/t-a.ts": MISTAKES,
    "t/t-replacing.ts": REPLACING,
    "t/t-partial.ts": PARTIAL,
    "t/t-made.ts": MADE,
    ...(type === "module" && { "t/t-exports.ts": WRONG_EXPORTS }),
  });
  const apart = runFiles(user, ["--isolate=process"]);

  TEST(`replacements reach the copy and nothing else: ${type}, process`, () =>
    check_eq(
      ["replacing", "partial", "made"].map((name) => verdictOf(apart[`t/t-${name}.ts`])),
      ["pass: 3 passed", "pass: 4 passed", "pass: 1 passed"],
    ),
  );

  for (const isolate of ["modules", "none"]) {
    TEST(`replacements reach the copy and nothing else: ${type}, ${isolate}`, () => {
      const { stdout } = user.tapcheck([`--isolate=${isolate}`, "-j1", "t/t-replacing.ts"]);
      check_match(stdout, "# tests: 3 passed, 0 failed");
    });
  }

  if (type === "module") {
    TEST("a missing export and a factory are each explained", () => {
      const { output } = apart["t/t-exports.ts"];
      check_match(output, /only the exports that you give it.*^not ok 1/ms);
      check_match(output, /not a function that makes it.*^not ok 2/ms);
    });
  }

  TEST(
    `a replacement that nothing could import fails the test, and a copied class is named: ${type}`,
    () => {
      const stdout = apart["t/t-a.ts"].output;
      check_match(
        stdout,
        '# BUG: nothing imported "../src/prize", which import_with was to replace at t/t-a.ts:4\n',
      );
      check_match(
        stdout,
        /^not ok 1 .*nothing imported.*^not ok 2 .*nothing imported.*^not ok 3 /ms,
      );
      check_match(stdout, /import_with had not finished.*^not ok 4/ms);
      const copied = stdout.split(/^not ok.*/m).slice(4, -1);
      check_eq(
        MEETS_COPY.filter((_, index) => !/copy.*import_with/.test(copied[index])),
        [],
      );
      check_match(stdout, /^ok \d+ - shared/m);
    },
  );
}

TEST("without our loader it fails, and says how to run the file", () => {
  const { node } = project({
    "t.mjs": program(
      'import { import_with } from "tapcheck/mock";',
      'await TEST("a", () => check_rejects(import_with("./t.mjs", {})));',
    ),
  });
  check_match(
    node(["t.mjs"]).stdout,
    /import_with needs tapcheck's loader.*npx tapcheck.*\nnot ok 1/s,
  );
});

test_done();
