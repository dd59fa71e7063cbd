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

TEST("with no type, JavaScript is an ES module if Node could run it as one", () => {
  const holds = (condition) => `${HEAD} TEST("holds", () => check(${condition}));`;
  const run = project({
    "package.json": {},
    "a.test.js": `const { n } = await import("./plain.js"); ${holds("n && typeof require === 'undefined'")}`,
    "b.test.js": holds('import.meta.resolve("./plain.js").endsWith("/plain.js")'),
    "c.test.js": holds('require("./plain.js").n && __dirname'),
    "d.test.js": `import one, { count, up } from "./typed.js"; up(); ${holds("one === 1 && count === 1")}`,
    "plain.js": "export const n = 1;",
    "typed.ts": "export default 1; export let count = 0; export const up = () => count++;",
  }).tapcheck();
  check_match(run.stdout, "# files: 4 passed, 0 failed");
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
