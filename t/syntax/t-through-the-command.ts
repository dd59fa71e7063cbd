// What rests on the tree, from end to end.
import { check_eq, check_match, TEST, test_done } from "tapcheck";
import { project, verdicts } from "../lib/project.ts";

const HEAD = 'import { check, check_eq, TEST } from "tapcheck";';

TEST("import and require share a module, whatever its parameters are called", () => {
  const run = project({
    "a.test.ts": `${HEAD} import config from "./config.json"; import { names } from "./registry.ts"; import "./plugin.cjs";
      TEST("shared", () => check_eq([names, config.debug], [["csv"], true]));`,
    "registry.ts":
      "export const names = []; export const add = (module) => names.push(module.name);",
    "plugin.cjs":
      'require("./registry.ts").add({ name: "csv" }); require("./config.json").debug = true;',
    "config.json": { debug: false },
  }).tapcheck();
  check_eq(verdicts(run.stdout), ["ok 1 - a.test.ts: shared", "1..1"]);
});

TEST("with no type, JavaScript is an ES module where that loses nothing", () => {
  const holds = (condition) => `${HEAD} TEST("holds", () => check(${condition}));`;
  const run = project({
    "package.json": {},
    "a.test.js": `const { n } = await import("./plain.js"); ${holds("n && typeof require === 'undefined'")}`,
    "b.test.js": holds('import.meta.resolve("./plain.js").endsWith("/plain.js")'),
    "c.test.js": holds('require("./plain.js").n && __dirname'),
    "d.test.js": `import one, { count, up } from "./typed.js"; up(); ${holds("one === 1 && count === 1")}`,
    "e.test.js": `import { host } from "./legacy.js"; import twice from "./twice.js"; ${holds("host + twice(1) === 'h2'")}`,
    "f.test.js": `import twice from "./twice.js"; await 0; ${holds("twice(1) === 2")}`,
    "legacy.js": 'module.exports = { port: 80, host: "h" };',
    "twice.js": 'import { n } from "./plain"; export default (x) => 2 * n * x;',
    "plain.js": "export const n = 1;",
    "typed.ts": "export default 1; export let count = 0; export const up = () => count++;",
  }).tapcheck();
  check_match(run.stdout, "# files: 6 passed, 0 failed");
});

TEST("what runs under Node and tsc runs here", () => {
  const holds = (condition) => `${HEAD} TEST("holds", () => check(${condition}));`;
  const run = project({
    "a.test.ts": `import path = require("node:path"); ${holds("path.posix.sep === '/'")}`,
    "b.test.ts": `const { extra } = await import("./wrap.mjs"); ${holds("extra === 1")}`,
    "wrap.mjs": 'import all from "./marked.cjs"; export default all; export const extra = 1;',
    "marked.cjs": "exports.__esModule = true;",
    "c.test.cts": `import settings from "./settings.cjs"; ${holds("require('./settings.cjs').port === 80")}`,
    "settings.cjs":
      'module.exports = Object.create(new Proxy({}, { get: (_, key) => (key === "port" ? 80 : undefined) }));',
    "old/package.json": {},
    "old/tsconfig.json": { compilerOptions: { target: "es5" } },
    "old/d.test.ts": `import * as one from "./one"; ${holds("one() === 1")}`,
    "old/one.js": "module.exports = () => 1;",
  }).tapcheck();
  check_match(run.stdout, "# files: 4 passed, 0 failed");
});

TEST("a file is compiled anew when its package becomes an ES module", () => {
  const { tapcheck, write } = project({
    "package.json": {},
    "a.test.cts": `${HEAD} TEST("loads", () => check(require("./sloppy.js")));`,
    "sloppy.js": "leak = 1; module.exports = 1;",
  });
  check_eq(tapcheck().status, 0);
  write({ "package.json": { type: "module" } });
  check_match(tapcheck().stdout, "leak is not defined");
});

TEST("checks that a helper passes on work as direct ones do", () => {
  const scratch = project({
    "kit.ts": `export { check } from "tapcheck"; export { check_inline as snap } from "tapcheck/snapshot";`,
    "a.test.ts": `import { it } from "tapcheck/describe"; import { check as ok, snap } from "./kit.ts";
      const cart = { names: ["tea"] as string[] };
      it("shows", () => void ok(cart!.names.includes("jam")));
      it("writes", () => void snap(1 + 1));`,
  });
  check_match(scratch.tapcheck(["--update"]).stdout, "value: cart!.names = [ 'tea' ]");
  check_match(scratch.read("a.test.ts"), "snap(1 + 1, `2`)");
});

test_done();
