// `--changed` errs only towards running more: judged by running everything before and after random edits.
import fs from "node:fs";
import fc from "fast-check";
import { check, check_eq, TEST, test_done, test_have_prereq, test_skip_all } from "tapcheck";
import { inThread } from "../../lib/in-thread.ts";
import { SEED } from "../../lib/property.ts";
import { repository } from "../../lib/repository.ts";

if (!test_have_prereq("GIT")) test_skip_all("no git");

const MODULES = 4;
const ISLANDS = 6;
const ROUNDS = 3;

/** The ways in which a module gets `part` from module `n` of its island, or from data file `n`. */
const ROUTES = [
  (n) => `import { value as part } from "../m${n}";`,
  (n) => `import * as all from "../m${n}/index.js"; const part = all.value;`,
  (n, island) => `import { value as part } from "@/${island}/m${n}";`,
  (n) => `const { value: part } = await import("../m${n}");`,
  (n) => `const name = "../m${n}"; const { value: part } = await import(name);`,
  (n) =>
    `import { import_with as load } from "tapcheck/mock"; const part = (await load("../m${n}")).value;`,
  (n) => `import part from "../d${n}.json";`,
  (n) => `import part from "../d${n}.json?raw";`,
  (n) =>
    `import { createRequire as make } from "node:module"; const part = make(import.meta.url)("../d${n}.json");`,
  (n) =>
    `import fs from "node:fs"; const part = fs.readFileSync(import.meta.dirname + "/../d${n}.json");`,
  (n, island) => `import read from "reader"; const part = read("${island}/d${n}.json");`,
];

/** Each takes the start of the paths of module `n` and of data file `n`. */
const EDITS = [
  ({ write, read }, module) =>
    write({ [`${module}/index.ts`]: read(`${module}/index.ts`).replace("old", "new") }),
  ({ write }, _, data) => write({ [`${data}.json`]: '"new"' }),
  ({ write }, module) => write({ [`${module}.ts`]: 'export const value = "in its place";' }),
  ({ at }, module) => fs.rmSync(at(`${module}/index.ts`)),
  ({ at }, _, data) => fs.rmSync(at(`${data}.json`)),
  ({ at }, module) => fs.renameSync(at(`${module}/index.ts`), at(`${module}/index.tsx`)),
  ({ write }, module) => write({ [`${module}/index.ts`]: "export {" }),
];

const draws = fc.sample(fc.noBias(fc.nat(9999)), { seed: SEED, numRuns: 999 });
const below = (limit) => draws.pop() % limit;
const range = (length) => [...Array(length).keys()];
const testing = (name) =>
  `import { check, TEST } from "tapcheck"; import * as all from "${name}"; TEST(String(all.value ?? all.default), () => check(1));`;

/** Modules that import later ones, and a test for each module and each data file. */
function island(name) {
  return range(MODULES).flatMap((n) => {
    const next = n + 1 + below(Math.max(MODULES - n - 1, 1));
    const route = next < MODULES ? ROUTES[below(ROUTES.length)](next, name) : 'const part = "";';
    return [
      [`${name}/m${n}/index.ts`, `${route} export const value = "old " + part;`],
      [`${name}/d${n}.json`, '"old"'],
      [`${name}/m${n}.test.ts`, testing(`./m${n}`)],
      ...(n > 0 ? [[`${name}/d${n}.test.ts`, testing(`./d${n}.json`)]] : []),
    ];
  });
}

TEST("every file whose result changes is among those that --changed runs", () => {
  const user = inThread(
    repository({
      ...Object.fromEntries(range(ISLANDS).flatMap((index) => island(`i${index}`))),
      "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./*"] } } },
      "node_modules/reader/index.js":
        'module.exports = (file) => require("fs").readFileSync(file);',
    }),
  );
  const results = () => {
    const lines = user
      .tapcheck(["--isolate=modules", "-j1"])
      .stdout.matchAll(/^(.*ok) \d+ - ([^\s:]+)(.*)/gm);
    return new Map(Array.from(lines, ([, verdict, file, text]) => [file, verdict + text]));
  };
  const before = results();
  check_eq(
    [...before.values()].filter((result) => !result.startsWith("ok")),
    [],
  );
  for (const round of range(ROUNDS)) {
    for (const index of range(ISLANDS)) {
      const n = 1 + below(MODULES - 1);
      // Any change to data runs all that can read files, which would hide a miss elsewhere.
      const edits = EDITS.filter((edit) => (edit.length === 3) === (round === 0));
      edits[below(edits.length)](user, `i${index}/m${n}`, `i${index}/d${n}`);
    }
    const after = results();
    const changed = [...before.keys()].filter((file) => before.get(file) !== after.get(file));
    const picked = user.tapcheck(["--changed", "--dry-run"]).stdout.trim().split("\n");
    check_eq(
      changed.filter((file) => !picked.includes(file)),
      [],
    );
    check(changed.length > 0 && picked.length < before.size);
    user.git("reset", "--hard");
    user.git("clean", "-fd", "--exclude=node_modules");
  }
});

test_done();
