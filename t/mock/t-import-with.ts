// import_with: a fresh copy of a module, with modules beneath it replaced.
import { check_eq, check_match, TEST, test_done } from "tapcheck";
import { program, project, TSX, verdicts } from "../lib/project.ts";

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
  "src/lazy.ts": 'export const load = async () => (await import("not-installed")).value;',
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

for (const type of ["module", "commonjs"]) {
  for (const isolate of ["process", "modules", "none"]) {
    TEST(`replacements reach the copy and nothing else: ${type}, ${isolate}`, () => {
      const { stdout } = project({
        ...FILES,
        "package.json": { type },
        "t/t-a.ts": REPLACING,
      }).tapcheck([`--isolate=${isolate}`]);
      check_match(stdout, /^ok 1 .*\nok 2 .*\nok 3 .*\n1\.\.3\n/);
    });
  }

  TEST(`a replacement that nothing imports fails the test: ${type}`, () => {
    const typo = inMain(
      'await TEST("a", async () => check(await import_with("../src/shop", { "../src/prize": { price: 3 } })));',
    );
    const { stdout } = project({ ...FILES, "package.json": { type }, "t/t-a.ts": typo }).tapcheck();
    check_match(
      stdout,
      '# BUG: nothing imported "../src/prize", which import_with was to replace at t/t-a.ts:4\n',
    );
    check_eq(verdicts(stdout), ["not ok 1 - t/t-a.ts: a", "1..1"]);
  });
}

TEST("without our loader it fails, and says how to run the file", () => {
  const { node } = project({
    ...FILES,
    "t/t-a.ts": inMain('await TEST("a", () => check_rejects(import_with("../src/shop", {})));'),
  });
  check_match(
    node([...TSX, "t/t-a.ts"]).stdout,
    /import_with needs tapcheck's loader.*npx tapcheck.*\nnot ok 1/s,
  );
});

TEST("a missing export, a factory and a missing await are each explained", () => {
  const { stdout } = project({
    ...FILES,
    "package.json": { type: "module" },
    "t/t-a.ts": inMain(
      'await TEST("a", () => import_with("@/deep/total", { "@/price": { prise: 1 } }));',
      'await TEST("b", () => import_with("@/deep/total", { "@/price": () => ({ price: 1 }) }));',
      'TEST("c", () => { import_with("@/price", { typo: {} }); check(true); });',
    ),
  }).tapcheck(["--raw", "t/t-a.ts"]);
  check_match(stdout, /only the exports that you give it.*^not ok 1/ms);
  check_match(stdout, /not a function that makes it.*^not ok 2/ms);
  check_match(stdout, /import_with had not finished.*^not ok 3/ms);
});

for (const type of ["module", "commonjs"]) {
  TEST(`a require that a copy makes with createRequire sees the replacements: ${type}`, () => {
    const run = project({
      ...FILES,
      "package.json": { type },
      "src/made.ts": [
        'import Module, { createRequire } from "module";',
        'const [near, above] = [createRequire(import.meta.url), Module.createRequire(new URL("..", import.meta.url))];',
        'export const seen = [near("./deep/total").total(), above("./src/price.ts").price, near("os").EOL, Module.isBuiltin("os")];',
      ].join("\n"),
      "t/t-a.ts": inMain(
        'await TEST("a", async () => {',
        '  const { seen } = await import_with("../src/made", { "../src/price": { price: 3 }, os: { EOL: "fake" } });',
        '  check_eq(seen, [6, 3, "fake", true]);',
        "});",
      ),
    }).tapcheck();
    check_eq(verdicts(run.stdout), ["ok 1 - t/t-a.ts: a", "1..1"]);
  });
}

test_done();
