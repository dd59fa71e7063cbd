// Each file has the tsconfig that an editor would give it.
import fs from "node:fs";
import path from "node:path";
import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { readConfigFile } from "../../src/loader/tsconfig/config-file.ts";
import { threadProject } from "../lib/in-thread.ts";
import { check_refused, program, project, ROOT, verdicts } from "../lib/project.ts";

const MODES = [[], ["--no-cache"], ["--no-isolate"], ["--isolate=modules"]];
const options = (compilerOptions, more = {}) => ({ compilerOptions, ...more });
const saying = (expression, ...before) =>
  program(...before, `TEST(String(${expression}), () => check(1));`);
const said = (run) => Array.from(run.stdout.matchAll(/^ok \d+ - \S+: (.*)/gm), ([, text]) => text);
const JSX = {
  "node_modules/view/package.json": {
    type: "module",
    exports: { "./jsx-runtime": "./runtime.js" },
  },
  "node_modules/view/runtime.js": "export const jsx = (tag) => `<${tag}>`;",
};
const AUTOMATIC = { jsx: "react-jsx", jsxImportSource: "view" };

const MONOREPO = {
  "tsconfig.json": options({ paths: { "@/*": ["./src/*"], "shared/*": ["./shared/*"] } }),
  "src/price.ts": 'export const price = "root";',
  "src/only.ts": 'export const price = "root only";',
  "shared/tax.ts": 'export const tax = "tax";',
  "src/a.test.ts": saying("price", 'import { price } from "@/price";'),
  "packages/shop/tsconfig.json": options({ paths: { "@/*": ["./src/*"] } }),
  "packages/shop/src/price.ts": 'export const price = "shop";',
  "packages/shop/src/a.test.ts": saying(
    "price + tax",
    'import { price } from "@/price";',
    'import { tax } from "shared/tax";',
  ),
};

/** Two more packages, which the root's tsconfig does not include. */
const OTHERS = {
  ...JSX,
  "tsconfig.json": { ...MONOREPO["tsconfig.json"], include: ["src", "shared"] },
  "referring/tsconfig.json": {
    files: [],
    references: [{ path: "./tsconfig.node.json" }, { path: "./app" }],
  },
  "referring/tsconfig.node.json": options({}, { include: ["vite.config.ts"] }),
  "referring/app/tsconfig.json": options(
    { ...AUTOMATIC, paths: { "~/*": ["../src/*"] } },
    { include: ["../src"] },
  ),
  "referring/src/hi.tsx": "export const hi = <b />;",
  "referring/src/hi.test.tsx": saying("hi + <i />", 'import { hi } from "~/hi";'),
  "unincluded/tsconfig.json": options(
    { ...AUTOMATIC, experimentalDecorators: true, target: "es2018" },
    { include: ["src"] },
  ),
  "unincluded/a.test.tsx": saying(
    "<b /> + new User().name",
    "const upper = (target, key) => { Object.defineProperty(target, key, { get: () => key.toUpperCase() }) };",
    "class User { @upper name?: string }",
  ),
  "other.json": options(
    { paths: { "@/*": ["./src/only"], "shared/*": ["./shared/*"] } },
    { include: ["none"] },
  ),
};

const monorepo = threadProject({ ...MONOREPO, ...OTHERS });

for (const flags of MODES) {
  TEST(`each file has its own tsconfig, unless --tsconfig gives all one: ${flags}`, () => {
    const { tapcheck } = monorepo;
    check_eq(said(tapcheck([...flags, "-j1"])), [
      // An alias is the file's own tsconfig's, or else the starting directory's.
      "shoptax",
      // References lead to the tsconfig that includes a file.
      "<b><i>",
      "root",
      // A file that none includes gets the nearest one's JSX and decorators.
      "<b>NAME",
    ]);
    const forced = tapcheck([...flags, "-j1", "--tsconfig", "other.json", "packages", "src"]);
    check_eq(said(forced).sort(), ["root only", "root onlytax"]);
  });
}

TEST("an alias that a file's own tsconfig maps never leads to another package's file", () => {
  const { tapcheck, write } = threadProject(MONOREPO);
  write({ "packages/shop/src/a.test.ts": saying("price", 'import { price } from "@/only";') });
  check_match(tapcheck(["packages"]).stdout, /Cannot find package '@\/only'.*\nnot ok 1/s);
});

TEST(
  "an alias that only the nearest tsconfig has works in a file that a farther one includes",
  () => {
    const { tapcheck } = threadProject({
      ...MONOREPO,
      "packages/shop/tsconfig.json": options(
        { paths: { "~/*": ["./src/*"] } },
        { include: ["src"] },
      ),
      "packages/shop/t/t-a.ts": saying("price", 'import { price } from "~/price";'),
    });
    check_eq(said(tapcheck(["packages/shop/t"])), ["shop"]);
  },
);

TEST("when tsx takes over, it has the test file's tsconfig", () => {
  const { tapcheck } = threadProject({
    ...MONOREPO,
    "packages/shop/t.ts": saying(
      "price",
      'import { register } from "node:module"; register("data:text/javascript,");',
      'const { price } = await import("@/price");',
    ),
  });
  check_eq(said(tapcheck(["packages/shop/t.ts"])), ["shop"]);
});

TEST("an imported package's files have that package's tsconfig", () => {
  const { tapcheck } = threadProject({
    ...MONOREPO,
    "packages/shop/index.ts": 'export { price } from "@/price";',
    "t.ts": saying(
      "own + price",
      'import { price as own } from "@/price";',
      'import { price } from "./packages/shop";',
    ),
  });
  check_eq(said(tapcheck(["t.ts"])), ["rootshop"]);
});

TEST("a file that none includes keeps standard class fields", () => {
  const { tapcheck } = threadProject({
    "tsconfig.json": options(
      { experimentalDecorators: true, target: "es2018" },
      { include: ["src"] },
    ),
    "t/t-a.ts": saying("Object.keys(new (class { field?: 1 })())"),
  });
  check_eq(said(tapcheck()), ["field"]);
});

TEST("a tsconfig and its base may be saved as UTF-16", () => {
  const saved = (config) => Buffer.from(`\ufeff${JSON.stringify(config)}`, "utf16le");
  const { at } = project({
    "tsconfig.json": saved({ extends: "./base.json" }),
    "base.json": saved(options({ jsxFactory: "é" })).swap16(),
  });
  check_eq(readConfigFile(at("tsconfig.json")).config.compilerOptions.jsxFactory, "é");
});

TEST(
  "customConditions get a notice only while they lead to other files than the tests load",
  () => {
    const { tapcheck } = threadProject({
      "package.json": {
        type: "module",
        imports: { "#a": { source: "./a.ts", default: "./built.js" }, "#b": "./a.ts" },
      },
      "tsconfig.json": options({ customConditions: ["source"] }),
      ...{ "a.ts": "", "built.js": "" },
      "t/t-a.ts": saying(1, 'import "#a";'),
      "t/t-b.ts": saying(1, 'import "#b";'),
    });
    check_match(
      tapcheck().stderr,
      /lead "#a" to a.ts, but the tests load built.js\n.* --conditions source,/,
    );
    check_eq(
      tapcheck(["--conditions=source", "t/t-a.ts"]).stderr + tapcheck(["t/t-b.ts"]).stderr,
      "",
    );
  },
);

TEST("a tsconfig that cannot be read is named, and refused if it was asked for", () => {
  const { tapcheck } = threadProject({
    "tsconfig.json": { extends: "./gone.json" },
    "t/t-a.ts": saying(1),
  });
  check_match(tapcheck().stdout, /^ok 1.*\n# tapcheck: tsconfig.json is ignored: .*gone.json/);
  check_refused(tapcheck(["--tsconfig=tsconfig.json"]), "--tsconfig: cannot read tsconfig.json");
});

for (const type of ["module", "commonjs"]) {
  TEST(`decorator metadata comes from the project's swc, and without it a notice: ${type}`, () => {
    const { tapcheck, at } = project({
      "package.json": { type },
      "tsconfig.json": options({ experimentalDecorators: true, emitDecoratorMetadata: true }),
      "repo.ts": "export class Repo {}",
      "t.ts": program(
        'import "reflect-metadata"; import { Repo } from "./repo";',
        "const Service = (): ClassDecorator => () => {};",
        "@Service() class Users { constructor(readonly repo: Repo, size: number) {} }",
        'TEST("types", () => check_eq(Reflect.getMetadata("design:paramtypes", Users), [Repo, Number]));',
        'TEST("place", () => check(Users.name === "other"));',
      ),
    });
    const link = (name) => {
      fs.mkdirSync(path.dirname(at(`node_modules/${name}`)), { recursive: true });
      fs.symlinkSync(path.join(ROOT, "node_modules", name), at(`node_modules/${name}`), "junction");
    };
    link("reflect-metadata");
    const without = tapcheck(["t.ts"]).stdout;
    check_match(without, /^not ok 1.*npm install --save-dev @swc\/core/ms);
    link("@swc/core");
    const { stdout } = tapcheck(["t.ts"]);
    check_eq(verdicts(stdout), ["ok 1 - t.ts: types", "not ok 2 - t.ts: place", "1..2"]);
    check_match(stdout, '# check "Users.name === "other"" failed at t.ts:6\n#    left: "Users"');
    check(!stdout.includes("npm install"));
  });
}

test_done();
