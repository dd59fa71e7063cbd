// What `import` and `require` give, whatever a file's own names and strings are.
import { check_eq, check_match, TEST, test_done, test_skip_all } from "tapcheck";
import { whyTsx } from "../../src/loader/tsx.ts";
import { threadProject } from "../lib/in-thread.ts";
import { lines, program, project, verdicts } from "../lib/project.ts";

if (whyTsx()) test_skip_all("this Node runs everything through tsx");

const failures = ({ stdout }) => verdicts(stdout).filter((line) => !line.startsWith("ok"));

TEST("import and require share one instance", () => {
  const { tapcheck } = threadProject({
    "registry.ts": lines(
      'import "./mentions.cjs";',
      "export const names: string[] = [];",
      "export function register(module: { name: string }) { names.push(module.name); }",
      "export const look = (exports, require) => [exports.a, require(1), { __dirname: 1 }.__dirname];",
    ),
    "mentions.cjs": 'exports.text = "__esModule, exports.default";',
    "config.json": { debug: false, "two words": 2 },
    "list.json": [1],
    "null.json": "null",
    "plugin.cjs": lines(
      'require("./registry.ts").register({ name: "csv" });',
      'require("./config.json").debug = true;',
    ),
    "t.ts": program(
      'import config, * as named from "./config.json"; import list from "./list.json";',
      'import typed from "./config.json" with { type: "json" }; import none from "./null.json";',
      'import again from "./config.json?again"; import { names } from "./registry.ts";',
      'import "./plugin.cjs";',
      'TEST("a module", () => check_eq(names, ["csv"]));',
      'TEST("JSON", () => check_eq([config.debug, typed === config, again.debug], [true, true, false]));',
      'TEST("its names", () => check_eq([named["two words"], list, none], [2, [1], null]));',
    ),
  });
  check_eq(failures(tapcheck(["t.ts"])), ["1..3"]);
});

TEST("a copy for import_with is as strict as its original, and knows its own name", () => {
  const body = "exports.look = function () { return [this === undefined, __filename]; };";
  const { tapcheck } = threadProject({
    "strict.cjs": `// A comment comes first.\n"use strict"; ${body} () => import("node:os");`,
    "sloppy.cjs": `"use strict".length; ${body} () => import("node:os");`,
    "t.ts": program(
      'import { import_with } from "tapcheck/mock"; import path from "node:path";',
      'for (const name of ["strict", "sloppy"]) await TEST(name, async () => {',
      '  const { look } = await import_with("./" + name + ".cjs", {});',
      '  check_eq(look(), [name === "strict", path.resolve(name + ".cjs")]);',
      "});",
    ),
  });
  check_eq(failures(tapcheck(["t.ts"])), ["1..2"]);
});

TEST("proved CommonJS has Node's cycles, children and cache, and runs again after it threw", () => {
  const { tapcheck } = threadProject({
    "package.json": {},
    "a.js": 'exports.early = 1; exports.b = require("./b.js");',
    "b.js": 'exports.saw = require("./a.js").early;',
    "throws.js": "globalThis.runs = (globalThis.runs ?? 0) + 1; throw new Error();",
    "t.js": lines(
      'const { TEST, check, check_eq } = require("tapcheck"); const a = require("./a.js");',
      'for (const _ of [1, 2]) try { require("./throws.js"); } catch {}',
      'TEST("a cycle", () => check_eq(a, { early: 1, b: { saw: 1 } }));',
      'TEST("its prototype", () => check(Object.getPrototypeOf(a) === Object.prototype));',
      'TEST("children", () => check_eq(module.children.slice(1).map((it) => it.exports), [a]));',
      'TEST("a throw", () => check_eq(runs, 2));',
      'delete require.cache[require.resolve("./a.js")];',
      'TEST("the cache", () => check(require("./a.js") !== a));',
    ),
  });
  check_eq(failures(tapcheck(["t.js"])), ["1..5"]);
});

TEST("--node-arg reaches the test, its forks and its workers, in a shared process too", () => {
  const { tapcheck } = project({
    "child.ts": lines(
      'import { parentPort } from "node:worker_threads";',
      "const seen: unknown[] = [typeof gc, process.noDeprecation];",
      "parentPort ? parentPort.postMessage(seen) : process.send(seen);",
    ),
    "t.ts": program(
      'import { fork } from "node:child_process"; import { once } from "node:events";',
      'import { Worker } from "node:worker_threads";',
      'import { builtinModules } from "node:module";',
      'TEST("ours", () => check_eq(builtinModules.filter((name) => name.includes("internal")), []));',
      'TEST("here", () => check_eq([typeof gc, process.noDeprecation], ["function", true]));',
      'for (const start of [fork, (file) => new Worker(file)]) await TEST("there", async () => {',
      '  const child = start("./child.ts"), ended = once(child, "exit");',
      '  check_eq((await once(child, "message"))[0], ["function", true]);',
      "  await ended;",
      "});",
    ),
  });
  const flags = ["--node-arg=--expose-gc", "--node-arg=--no-deprecation"];
  for (const mode of ["--raw", "--isolate=modules"]) {
    const run = tapcheck(["-v", ...flags, mode, "t.ts"]);
    check_eq([failures(run), /tsx/.test(run.stdout + run.stderr)], [["1..4"], false]);
  }
});

TEST(
  "a leftover .only hides no test of a node:test that the command cannot see, under tsx too",
  () => {
    const { tapcheck } = threadProject({
      "t.js": lines(
        'const { test } = await import(["node", "test"].join(":"));',
        'test.only("a", () => {}); test("b", () => { throw 1; });',
      ),
    });
    for (const flags of [[], ["--no-cache"]])
      check_match(tapcheck([...flags, "t.js"]).stdout, /^ok 1 - t.js: a$.*^not ok 2 - t.js: b$/ms);
  },
);

TEST("a flag that changes how modules load leaves the loading to tsx", () => {
  check_match(whyTsx({}, ["--import=./hooks.js"]), "--node-arg has --import");
  check_match(whyTsx({}, ["-r", "./hooks.js"]), "--node-arg has -r");
  check_eq(whyTsx({}, ["--experimental-vm-modules", "--report-on-signal"]), undefined);
  const isOld = Number.parseInt(process.versions.node, 10) < 24;
  check_eq(
    whyTsx({}, ["--experimental-test-module-mocks"]),
    isOld ? "node:test mocks modules" : undefined,
  );
});

test_done();
