// The command proves a graph once for a run. What tests change during the run is still seen.
import fs from "node:fs";
import { check, check_eq, check_match, TEST, test_done, test_skip_all } from "tapcheck";
import { whyTsx } from "../../src/loader/tsx.ts";
import { threadProject } from "../lib/in-thread.ts";
import { lines, program, project, verdicts } from "../lib/project.ts";

if (whyTsx()) test_skip_all("this Node runs everything through tsx");

const value = (text) => `export const value = ${text};`;
const titles = ({ stdout }) => verdicts(stdout).map((line) => line.replace(/^ok .*?: /, ""));

for (const [type, mode] of [
  ["module", "process"],
  ["commonjs", "process"],
  ["module", "modules"],
]) {
  TEST(`a file sees what an earlier file of the run has changed: ${type}, ${mode}`, () => {
    const names = ["edited", "shadowed", "removed", "jsx/element", "aliased"];
    const head = names.map((name, index) => {
      const specifier = name === "aliased" ? "@x" : `./${name}`;
      return `import { value as v${index} } from "${specifier}";`;
    });
    const test = "TEST([v0, v1, v2, v3, v4].join(), () => check(true));";
    const { tapcheck } = threadProject({
      "package.json": { type },
      "tsconfig.json": { compilerOptions: { jsxFactory: "f", paths: { "@x": ["./y", "./x"] } } },
      "edited.ts": value(1),
      "shadowed/index.ts": value(1),
      "removed.ts": value(1),
      "removed/index.ts": value(2),
      "jsx/element.tsx": `const f = () => 1, g = () => 2; ${value("<p />")}`,
      "x.ts": value(1),
      "a.ts": program(
        ...head,
        'import fs from "node:fs";',
        'const { atime, mtime } = fs.statSync("edited.ts");',
        `for (const name of ["edited.ts", "shadowed.ts", "y.ts"]) fs.writeFileSync(name, "${value(2)}");`,
        'fs.utimesSync("edited.ts", atime, mtime); fs.rmSync("removed.ts");',
        `fs.writeFileSync("jsx/tsconfig.json", '{"compilerOptions":{"jsxFactory":"g"}}');`,
        test,
      ),
      "b.ts": program(...head, test),
    });
    // With no times known, the longer file starts first.
    const [first, second] = titles(tapcheck(["-j1", `--isolate=${mode}`, "a.ts", "b.ts"]));
    check_eq(first, "1,1,1,1,1");
    // A shared process reads each tsconfig once.
    check_match(second, mode === "modules" ? /^2,2,2,\d,2$/ : /^2,2,2,2,2$/);
  });
}

for (const type of ["module", "commonjs"]) {
  TEST(`what set-up or the test itself writes is seen: ${type}`, () => {
    const write = (name) => `fs.writeFileSync("${name}", "${value(2)}");`;
    const { tapcheck } = threadProject({
      "package.json": { type },
      "set-up.ts": `import fs from "node:fs"; ${write("made.ts")} ${write("shadowed.ts")}`,
      "made.ts": value(1),
      "shadowed/index.ts": value(1),
      "late.ts": value(1),
      "t.ts": program(
        'import fs from "node:fs"; import * as a from "./made"; import * as b from "./shadowed";',
        write("late.ts"),
        `const late = ${type === "module" ? "await import" : "require"}("./late");`,
        "TEST([a.value, b.value, late.value].join(), () => check(true));",
      ),
    });
    check_eq(titles(tapcheck(["--import", "./set-up.ts", "t.ts"])), ["2,2,2", "1..1"]);
  });

  TEST(`proved modules do not pass through Node's resolver, and others do: ${type}`, () => {
    const load = type === "module" ? "await import" : "require";
    const { tapcheck } = threadProject({
      "package.json": { type },
      "proved.ts": value(1),
      "computed.ts": value(2),
      "t.ts": program(
        `import { value } from "./proved"; const other = ${load}("./" + "computed".trim());`,
        'TEST("a", () => check_eq([value, other.value, process.env.TAPCHECK_PROVED], [1, 2, undefined]));',
      ),
    });
    const { stdout, status } = tapcheck(["-v", "t.ts"], { env: { NODE_DEBUG: "esm,module" } });
    const asked = stdout
      .split("\n")
      .filter((line) => /Translating Standard|_load REQUEST/.test(line));
    check_eq(status, 0);
    check(asked.some((line) => line.includes("/computed")));
    check_eq(
      asked.filter((line) => line.includes("/proved")),
      [],
    );
  });
}

TEST("a look ahead does not settle where a later import leads", () => {
  const shadowing = (name) =>
    `process.getBuiltinModule("node:fs").writeFileSync("${name}.ts", "${value(2)}");`;
  const { tapcheck, at } = project({
    "a/index.ts": value(1),
    "b/index.ts": value(1),
    // A process that the command has not prepared examines each proof as a whole.
    "raw.ts": `${shadowing("a")} console.log((await import("./a")).value);`,
    // Before it runs an ES module, `require` walks its graph.
    "lazy.ts": 'export const get = () => import("./b");',
    "t.cts": `const { get } = require("./lazy"); ${shadowing("b")} get().then((b) => console.log(b.value));`,
  });
  for (const _ of ["cold", "warm"]) {
    check_eq(tapcheck(["--raw", "raw.ts"]).stdout, "2\n");
    check_eq(tapcheck(["--raw", "t.cts"]).stdout, "2\n");
    for (const name of ["a.ts", "b.ts"]) fs.rmSync(at(name));
  }
});

TEST("code from a compiler that was updated under a running process does not outlast it", () => {
  const swc = (version) => ({
    "node_modules/@swc/core/package.json": `{ "version": "${version}" }`,
    "node_modules/@swc/core/index.js": `exports.transformSync = () => ({ code: "${value(version)}" });`,
  });
  const decorated = "@Object class A {}";
  const { tapcheck } = project({
    ...swc(1),
    "tsconfig.json": {
      compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
    },
    "a.ts": decorated,
    "b.ts": decorated,
    "update.ts": lines(
      'import fs from "node:fs"; import { setTimeout } from "node:timers/promises"; import "./a";',
      `for (const file of ${JSON.stringify(Object.entries(swc(2)))}) fs.writeFileSync(...file);`,
      'await setTimeout(50); await import("./b".trim());',
    ),
    "t.ts": 'import { value } from "./b"; console.log(value);',
  });
  check_eq(tapcheck(["--raw", "update.ts"]).status, 0);
  check_eq(tapcheck(["--raw", "t.ts"]).stdout, "2\n");
});

TEST("a failure is placed in the source that ran, though the file has changed since", () => {
  const { tapcheck } = threadProject({
    "t.ts": program(
      'import fs from "node:fs"; fs.writeFileSync("t.ts", "// gone");',
      "type Gone =\n  1;",
      'TEST("a", () => check_int(1 + 1, "==", 3));',
    ),
  });
  check_match(tapcheck(["t.ts"]).stdout, "failed at t.ts:5");
});

TEST("linked modules share instances and cycles with those that Node loads", () => {
  const { tapcheck } = threadProject({
    "a.ts": lines(
      'import "./b"; import { back } from "back";',
      "export const a = {}; export { back };",
    ),
    "b.ts": 'import { a } from "./a"; await 0; export const b = () => a;',
    "node_modules/back/package.json": { type: "module", exports: "./index.js" },
    "node_modules/back/index.js": 'import { a } from "../../a.ts"; export const back = () => a;',
    "t.ts": program(
      'import { a, back } from "./a"; import { b } from "./b";',
      'const again = await import("./" + "a".trim());',
      'TEST("a", () => check([b(), back(), again.a].every((one) => one === a)));',
      'TEST("main", () => check_eq(import.meta.main, "main" in import.meta || undefined));',
    ),
  });
  for (const _ of ["cold", "warm"]) check_eq(titles(tapcheck(["t.ts"])), ["a", "main", "1..2"]);
});

if (Number.parseInt(process.versions.node, 10) > 20) {
  TEST(
    "a hook that set-up registers sees proved modules, and the text of a file that it claims",
    () => {
      const { tapcheck } = threadProject({
        "set-up.js": lines(
          'import { registerHooks } from "node:module";',
          "registerHooks({ load(url, context, next) {",
          `  if (/\\/a.ts$/.test(url)) return { format: "module", source: "${value(2)}", shortCircuit: true };`,
          '  return next(url, /\\.(vue|css)$/.test(url) ? { format: "module" } : context);',
          "} });",
        ),
        "a.ts": value(1),
        "b.vue": value(3),
        "c.css": value(4),
        "t.ts": program(
          'import * as a from "./a"; import * as b from "./b.vue"; import * as c from "./c.css";',
          "TEST([a.value, b.value, c.value].join(), () => check(true));",
        ),
      });
      check_eq(titles(tapcheck(["--import", "./set-up.js", "t.ts"])), ["2,3,4", "1..1"]);
    },
  );
}

test_done();
