// Which file an import means. TypeScript 5's resolver is the judge, and where it finds only types, Node.
import fs from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import fc from "fast-check";
import { check, check_eq, TEST, test_done, test_msg } from "tapcheck";
import ts from "typescript5";
import { Resolver } from "../../src/loader/resolve.ts";
import { Tsconfigs } from "../../src/loader/tsconfig/tsconfigs.ts";
import { project } from "../lib/project.ts";
import { check_property } from "../lib/property.ts";

const NAMES = ["a", "a.b", "crypto", "pkg"];
const FOLDERS = ["", "src/", "gen/", "types/"];
const ENDINGS = [
  ...[".ts", ".tsx", ".d.ts", ".js", ".jsx", ".json", ".mts", ".mjs", ".d.mts", ".js.ts"],
  ...["/index.ts", "/index.js", "/index.d.ts", "/entry.ts", "/package.json"],
];
const PREFIXES = ["", "./", "../", "../gen/", "@/", "src/"];
const SPECIFIERS = PREFIXES.flatMap((prefix) =>
  ["", ".js", ".jsx", ".ts", ".mjs", ".json", "/"].map((ending) => [prefix, ending]),
);
const INSTALLED = {
  "node_modules/pkg/package.json": { main: "old.js", exports: "./new.js" },
  ...{ "node_modules/pkg/old.js": "", "node_modules/pkg/new.js": "" },
  "node_modules/pkg/new.d.ts": "",
  "node_modules/@types/pkg/index.d.ts": "",
};

const orNone = (...values) => fc.constantFrom(undefined, null, ...values);
const SUBSTITUTIONS = ["./src/*", "./gen/*", "./types/*", "./*", "./node_modules/*", "./src/*.js"];
const substitutions = fc.shuffledSubarray(SUBSTITUTIONS, { minLength: 1, maxLength: 3 });
const options = fc.record({
  baseUrl: orNone(".", "./src"),
  rootDirs: orNone(["./src", "./gen"], [".", "./gen", "./src"]),
  paths: fc.oneof(
    orNone(),
    fc.record(
      {
        "*": substitutions,
        "@/*": substitutions,
        "@/a*": fc.constant(["./gen/a*"]),
        pkg: fc.constantFrom(["./types/pkg.d.ts"], ["./gen/pkg"], ["./node_modules/@types/pkg"]),
      },
      { requiredKeys: [] },
    ),
  ),
});
const projects = fc.record({
  name: fc.constantFrom(...NAMES),
  files: fc.subarray(
    FOLDERS.flatMap((folder) => ENDINGS.map((ending) => [folder, ending])),
    { minLength: 4, maxLength: 18 },
  ),
  own: options,
  base: options,
  baseAt: fc.constantFrom("./base.json", "./gen/base.json"),
  moduleResolution: fc.constantFrom("bundler", "node10"),
});

function attempt(action) {
  try {
    return action();
  } catch (error) {
    return error;
  }
}

/** As the loader's hooks ask: the resolver, then Node, and then the resolver again. */
function ours(resolver, specifier, parent) {
  const found =
    resolver.find(specifier, parent, "require") ??
    attempt(() => createRequire(parent).resolve(specifier));
  return found instanceof Error ? resolver.findAfter(found, specifier, parent) : found;
}

/** The answer that the judges demand, if they demand one. */
function theirs(specifier, parent, compilerOptions) {
  if (isBuiltin(specifier)) return specifier;
  const { resolvedModule } = ts.resolveModuleName(specifier, parent, compilerOptions, ts.sys);
  const file = resolvedModule && path.resolve(resolvedModule.resolvedFileName);
  if (file && !/\.d\.m?ts$|node_modules/.test(file)) return file;
  const code = file?.replace(/\.d\.(m?)ts$/, ".$1js");
  if (code && !code.includes("node_modules") && fs.existsSync(code)) return code;
  // What the judges do not know, such as JSON with no extension, we may still find.
  if (!/^pkg$/.test(specifier)) return undefined;
  const installed = attempt(() => createRequire(parent).resolve(specifier));
  return installed instanceof Error ? undefined : installed;
}

TEST("an import means the file that tsc or Node takes", () => {
  const { write, at } = project({}, { installed: false });
  let count = 0;
  let judged = 0;
  check_property(100, [projects], ({ name, files, own, base, baseAt, moduleResolution }) => {
    const root = `${count++}/`;
    const settings = { moduleResolution, module: "esnext", allowJs: true, resolveJsonModule: true };
    const all = {
      ...INSTALLED,
      ...Object.fromEntries(
        files.map(([folder, ending]) => [folder + name + ending, '{"main":"entry.js"}']),
      ),
      "src/main.ts": "",
      "tsconfig.json": { extends: baseAt, compilerOptions: { ...own, ...settings } },
      [baseAt]: { compilerOptions: base },
    };
    write(Object.fromEntries(Object.entries(all).map(([file, text]) => [root + file, text])));
    const [tsconfig, parent] = ["tsconfig.json", "src/main.ts"].map((file) =>
      fs.realpathSync(at(root + file)),
    );
    const parsed = ts.getParsedCommandLineOfConfigFile(tsconfig, {}, ts.sys as never);
    const resolver = new Resolver(new Tsconfigs(tsconfig, false));
    const differences = SPECIFIERS.flatMap(([prefix, ending]) => {
      const specifier = prefix + name + ending;
      const expected = theirs(specifier, parent, parsed.options);
      const actual = expected && ours(resolver, specifier, parent);
      if (expected) judged++;
      return actual === expected ? [] : { specifier, actual, expected };
    });
    return [differences, []];
  });
  if (!check(judged > 1000)) test_msg("only %d imports were judged", judged);
});

TEST("inherited paths with no baseUrl are relative to the tsconfig that has them", () => {
  for (const [own, inherited] of [[], [null, "./unset"]]) {
    const { at } = project({
      "tsconfig.json": { extends: "./config/base.json", compilerOptions: { baseUrl: own } },
      "config/base.json": {
        compilerOptions: { baseUrl: inherited, paths: { "@/*": ["../src/*"] } },
      },
      "src/a.ts": "",
    });
    const resolver = new Resolver(new Tsconfigs(at("tsconfig.json"), false));
    check_eq(resolver.find("@/a", at("t.ts"), "import"), fs.realpathSync(at("src/a.ts")));
  }
});

TEST("the resolver tells of every path that decides an answer, each time", () => {
  const { at } = project({ "a/index.ts": "" }, { installed: false });
  const resolver = new Resolver(new Tsconfigs(undefined, false));
  const [first, second] = [[], []];
  resolver.find("./a", at("one.ts"), "import", first);
  for (const name of ["a.ts", "a/package.json", "a/index.ts"]) check(first.includes(at(name)));
  resolver.find("./a", at("two.ts"), "import", second);
  check_eq(second, first);
});

test_done();
