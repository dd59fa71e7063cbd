// What our loader does that tsx does not, and when tsx is used all the same.
import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { threadProject } from "../lib/in-thread.ts";
import { check_transcript, lines, PASSING, program, project } from "../lib/project.ts";
import { inTurn } from "./programs.ts";

const run = (files, ...flags) => project(files).tapcheck([...flags, "--raw", "main.ts"]);

const ORDERS = {
  "import first": 'import { o } from "./lib/a"; import { viaRequire } from "./b.cjs";',
  "require first": 'import { viaRequire } from "./b.cjs"; const { o } = await import("./lib/a");',
  "linked but not yet run": 'import { viaRequire } from "./b.cjs"; import { o } from "./lib/a";',
};

TEST("one instance of a file, whatever imports it and in whatever order", () => {
  const files = { "main.ts": "" };
  const expected = [];
  for (const type of ["module", "commonjs"]) {
    for (const [order, imports] of Object.entries(ORDERS)) {
      const folder = `${type}, ${order}`;
      files[`${folder}/lib/package.json`] = { type };
      files[`${folder}/lib/a.ts`] = `export { o } from "./deep/"; console.log("${folder}");`;
      files[`${folder}/lib/deep/index.ts`] = "export const o: object = {};";
      files[`${folder}/b.cts`] = 'export const viaRequire = require("./lib/a").o;';
      files[`${folder}/main.ts`] = `${imports} console.log(o === viaRequire);`;
      files["main.ts"] += `await import("./${folder}/main.ts");`;
      expected.push(folder, "true");
    }
  }
  check_transcript(run(files), 0, ...expected);
});

const startWorker = (file) => `new Worker(new URL("${file}", import.meta.url))`;
const HEAD = 'import { Worker, parentPort } from "node:worker_threads"; import { E } from "@/e";';

/** For each program its files, of which the first is run, and what it prints. */
const PROGRAMS = {
  "a function that is sent as text needs no helper": [
    {
      "text.ts": lines(
        'import { runInNewContext } from "node:vm";',
        "const inner = 0;",
        "function outer() { const inner = () => 3; function named() {} class Local { field = () => 1 } const o = { key: () => 2 }; return [inner(), inner.name, named.name, Local.name, new Local().field.name, o.key.name].join() }",
        "console.log(runInNewContext(`(${outer})()`), inner);",
      ),
    },
    "3,inner,named,Local,field,key 0",
  ],
  "workers and forks run TypeScript, with aliases, and so do theirs": [
    {
      "forks.ts":
        'import { fork } from "node:child_process"; fork("forked.mts").on("message", (n) => console.log(n));',
      "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./*"] } } },
      "e.ts": "export enum E { A = 7 }",
      "inner.mts": `${HEAD} parentPort!.postMessage(E.A as number);`,
      "outer.ts": `${HEAD} ${startWorker("./inner.mts")}.on("message", (n) => parentPort!.postMessage(n + E.A));`,
      "forked.mts": `${HEAD} ${startWorker("./outer.ts")}.on("message", (n) => process.send!(n + E.A));`,
    },
    "21",
  ],
  "a worker or a fork may name its TypeScript file by .js": [
    {
      "names.ts": 'import { fork } from "node:child_process"; fork("child.js");',
      "worker.ts": 'console.log("worker" as string);',
      "child.ts": 'import { Worker } from "node:worker_threads"; new Worker("./worker.js");',
    },
    "worker",
  ],
  "an installed package that imports the project's file gets its default export": [
    {
      "package.ts":
        'import { load } from "p"; load(new URL("config.ts", import.meta.url).href).then(console.log);',
      "node_modules/p/index.js": "exports.load = async (u) => (await import(u)).default;",
      "config.ts": "export default 'config' as string;",
    },
    "config",
  ],
};

for (const type of ["module", "commonjs"]) {
  TEST(`functions as text, workers, forks and imports by packages: ${type}`, () => {
    const [files, mains, expected] = [{ "package.json": { type } }, {}, []];
    for (const [name, [own, output]] of Object.entries(PROGRAMS)) {
      Object.assign(files, own);
      mains[name] = Object.keys(own)[0];
      expected.push(`# ${name}`, output);
    }
    check_transcript(run({ ...files, "main.ts": inTurn(mains, type) }), 0, ...expected);
  });
}

TEST("CommonJS finds in an ES module the exports that its source has, and no others", () => {
  const files = {
    "package.json": { type: "commonjs" },
    "named.mts": "export let count = 0; export const bump = () => count++;",
    "both.mts": "export const a = 1; export default 2;",
    "compiled.ts": "export default 3;",
    "through.mts": 'import three from "./compiled"; export const passed = three;',
    "main.ts": [
      'import * as named from "./named.mjs"; import * as both from "./both.mjs"; import { passed } from "./through.mjs";',
      "named.bump(); console.log(JSON.stringify([named, both, passed]));",
    ].join("\n"),
  };
  for (const flags of [[], ["--no-cache"]])
    check_transcript(run(files, ...flags), 0, '[{"count":1},{"a":1,"default":2},3]');
});

TEST("strict CommonJS may export under a reserved word", () => {
  const files = {
    "package.json": { type: "commonjs" },
    "tsconfig.json": { compilerOptions: { strict: true } },
    "words.ts": "const a = 1; export { a as let, a as static, a as if, a as z };",
    "user.mts": 'import * as words from "./words"; console.log(words.let, words.static, words.z);',
    "main.ts": 'import { let as one } from "./words"; console.log(one); import("./user.mjs");',
  };
  check_transcript(run(files), 0, "1", "1 1 1");
});

TEST("traces are mapped after Error.prepareStackTrace was set and cleared", () => {
  const main =
    "type A = 1;\nError.prepareStackTrace = () => 1;\nError.prepareStackTrace = undefined;\nconsole.log(new Error().stack.split('\\n')[1]);";
  check_match(run({ "main.ts": main }).stdout, /main\.ts:4:13\)?\n$/);
});

TEST("a stub on fs does not reach the loader", () => {
  const main = program(
    'import fs from "node:fs"; import { stub } from "tapcheck/mock";',
    'await TEST("a", async () => { for (const name of ["readFileSync", "openSync", "statSync", "existsSync", "lstatSync"]) stub(fs, name);',
    '  check_eq((await import("./a")).a, 1) });',
  );
  const { tapcheck } = threadProject({ "main.ts": main, "a.ts": "export const a = 1;" });
  check_eq(tapcheck(["main.ts"]).status, 0);
});

TEST("nor does a frozen fs stop it", () => {
  const main = program(
    'import fs from "node:fs"; Object.freeze(fs);',
    'await TEST("a", async () => check_eq((await import([".", "a"].join("/"))).a, 1));',
  );
  const { tapcheck } = threadProject({ "main.ts": main, "a.ts": "export const a = 1;" });
  check_eq(tapcheck(["main.ts"]).status, 0);
});

TEST("-v says why tsx is used unasked", () => {
  const { tapcheck } = threadProject({
    "t/t-a.ts": PASSING,
    "hooks.ts": program(
      'import { register } from "node:module"; register("data:text/javascript,");',
      'await import("./t/t-a");',
    ),
    "other.cjs": "",
  });
  const env = { NODE_OPTIONS: "--require ./other.cjs" };
  check_match(
    tapcheck(["-v"], { env }).stderr,
    "TypeScript is loaded by tsx, because NODE_OPTIONS has --require",
  );
  check_eq(tapcheck([], { env }).stderr, "");
  check_match(
    tapcheck(["-v", "hooks.ts"]).stdout,
    /^ok 1.*tsx takes over, because the test calls module.register/s,
  );
  check(!/tsx/.test(JSON.stringify(tapcheck(["-v"]).output)));
});

if (process.versions.node.startsWith("20.")) {
  TEST("if Node 20's internals are not as expected, tsx is used", () => {
    const { node } = project({
      "t.ts": PASSING,
      "odd.cjs": 'require("internal/modules/run_main").runEntryPointWithESMLoader = undefined;',
    });
    const { status, stdout, stderr } = node([
      "--expose-internals",
      "-r",
      "./odd.cjs",
      "node_modules/tapcheck/bin/tapcheck.cjs",
      "-v",
      "--raw",
      "t.ts",
    ]);
    check_eq([status, stdout], [0, "ok 1 - passes\n1..1\n"]);
    check_match(
      stderr,
      "tsx takes over, because the module loader of this Node 20 is not as expected",
    );
  });
}

test_done();
