// What applications import beside code, `import.meta`, and flags for the tests' Node.
import { check, check_eq, check_match, TEST, test_done, test_skip } from "tapcheck";
import { assetExports } from "../../src/loader/assets.ts";
import { threadProject } from "../lib/in-thread.ts";
import { program, project, verdicts } from "../lib/project.ts";

const CLASSES = `/* .no {} */ .card, a.b-c:not(.d) > #e { margin: .5em; color: #fff; background: url(f.png) }
@media (min-width: 1.5em) { .g { content: ".no {" } } :global(.no) .h\\:i {} @keyframes j { 0.5% {} }`;
const ASSETS = {
  "src/a.css": "a { color: red }",
  "src/a.scss": "a { color: $red }",
  "src/card.module.css": CLASSES,
  "src/box.module.scss": ".box { &-title { color: red } }",
  "src/logo.svg": "<svg/>",
  "src/note.md": "é\u2028`\n",
  "src/code.ts": "throw 1;",
  "public/icon.png": "",
  "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
  "node_modules/kit/package.json": {
    exports: { ".": { import: "./a.mjs", require: "./a.cjs" }, "./style": "./a.css" },
  },
  "node_modules/kit/a.mjs": 'import "./a.css"; export { default as font } from "./a.woff2";',
  "node_modules/kit/a.cjs": 'require("./a.css"); exports.font = require("./a.woff2");',
  ...{ "node_modules/kit/a.css": "a {}", "node_modules/kit/a.woff2": "" },
};
const COMMON = program(
  'import "./src/a.css"; import "./src/a.scss"; import "kit/style"; import { font } from "kit";',
  'import styles, { card } from "./src/card.module.css"; import box from "./src/box.module.scss";',
  'import logo from "@/logo.svg"; import svg from "./src/logo.svg?raw";',
  'import note from "./src/note.md?raw"; import noteUrl from "./src/note.md?url";',
  'TEST("classes", () => check_eq([styles["b-c"], card, styles.typo, box["box-title"]], ["b-c", "card", undefined, "box-title"]));',
  'TEST("paths", () => check_eq([logo, noteUrl, font], ["/src/logo.svg", "/src/note.md", "/node_modules/kit/a.woff2"]));',
  'TEST("text", () => check_eq([svg, note], ["<svg/>", "é\\u2028`\\n"]));',
);
const OURS = program(
  'import code from "./src/code.ts?raw"; import icon from "/icon.png";',
  'TEST("more", () => check_eq([code, icon], ["throw 1;", "/icon.png"]));',
);
const inBoth = (name, text) => ({
  "package.json": {},
  [`${name}.test.mts`]: text,
  [`${name}.test.ts`]: text,
});

for (const flags of [[], ["--isolate=modules"], ["--no-cache", "--skip=b.*"]]) {
  TEST(`style sheets, media and text load as ES modules and as CommonJS: ${flags}`, () => {
    const run = threadProject({ ...ASSETS, ...inBoth("a", COMMON), ...inBoth("b", OURS) }).tapcheck(
      flags,
    );
    check_match(run.stdout, /^ok 8 .*\n1\.\.8\n/m);
    check_eq(run.status, 0);
  });
}

TEST("a CSS module has the names in its selectors, and no others", () => {
  const { at } = project(ASSETS);
  const names = Object.keys(assetExports(at("src/card.module.css"), ""));
  check_eq(names, ["card", "b-c", "d", "e", "g", "h:i", "j"]);
});

TEST("an edit to an asset is seen at once, and its file must exist", () => {
  const { tapcheck, write } = threadProject({
    "a.txt": "old",
    "a.test.mts": program('import text from "./a.txt?raw";', "TEST(text, () => check(1));"),
  });
  tapcheck();
  write({ "a.txt": "new", ...inBoth("b", program('import "./gone.css";')) });
  const { stdout } = tapcheck();
  check_match(stdout, "ok 1 - a.test.mts: new\n");
  check_eq(stdout.match(/Error.*Cannot find module .*gone.css/g).length, 2);
});

TEST("any other extension gets a message with the way out, which works", () => {
  const { tapcheck } = threadProject({
    ...inBoth("a", program('import a from "./a.vue";', "TEST(a, () => check(1));")),
    "a.vue": "<template></template>",
    "set-up.mts": `import { createRequire, register } from "node:module";
      createRequire(import.meta.url).extensions[".vue"] = (module) => (module.exports = "compiled");
      register(\`data:text/javascript,export const load = (url, context, next) => { if (!url.endsWith(".vue")) return next(url, context); return { format: "module", source: "export default 'compiled'", shortCircuit: true } }\`);`,
  });
  check_eq(
    tapcheck().stdout.match(/Unknown file extension ".vue" for a.vue\n.*\?raw.*--import/g).length,
    2,
  );
  check_eq(tapcheck(["--import=./set-up.mts"]).status, 0);
});

TEST("import.meta.env needs its option, and the error without it says so", () => {
  const { tapcheck } = threadProject({
    ".env": "VITE_URL=/api",
    ...inBoth(
      "a",
      program(
        'TEST("reads", () => check_eq([import.meta.env.VITE_URL, import.meta.env.MODE], ["/api", "test"]));',
      ),
    ),
    "b.test.mjs": program(
      "const { DEV, PROD } = import.meta.env;",
      'TEST("flags", () => check_eq([DEV, PROD], [true, false]));',
      'TEST("is live", () => { process.env.A = "1"; import.meta.env.DEV = false; check_eq([import.meta.env.A, import.meta.env.DEV], ["1", false]); });',
    ),
    "c.test.ts": program(
      'TEST("is absent", () => check(!("env" in import.meta) && !import.meta.env?.A));',
    ),
  });
  const without = tapcheck().stdout;
  check_eq(without.match(/import.meta.env needs --import-meta-env/g)?.length, 3);
  check_match(without, /^ok \d - c.test.ts/m);
  check_match(tapcheck(["--import-meta-env", "--no-cache", "--dry-run"]).stderr, "has no effect");
  const failures = verdicts(tapcheck(["--import-meta-env", "--env-file=.env"]).stdout).filter(
    (line) => !line.startsWith("ok"),
  );
  check_eq(failures, ["not ok 5 - c.test.ts: is absent", "1..5"]);
});

TEST("import.meta.resolve gives a directory as Node does, and a file as an import would", () => {
  const { tapcheck } = threadProject({
    ...{ "index.ts": "", "lib/index.ts": "", "worker.ts": "" },
    "a.test.js": program(
      'const relative = (name) => import.meta.resolve(name).slice(new URL(".", import.meta.url).href.length);',
      'TEST("a", () => check_eq(["./", ".", "./lib", "./lib/", "./worker.js"].map(relative), ["", "", "lib", "lib/", "worker.ts"]));',
    ),
  });
  check_eq(verdicts(tapcheck().stdout), ["ok 1 - a.test.js: a", "1..1"]);
});

TEST("a CommonJS package's default export gets a hint where its use fails", () => {
  const { stdout } = threadProject({
    "node_modules/compiled/index.js": "exports.__esModule = true; exports.default = () => 1;",
    "a.test.ts": program(
      'import one from "compiled";',
      'TEST("calls", () => check(one()));',
      'TEST("has another fault", () => check((null as any).a));',
    ),
  }).tapcheck();
  check_match(stdout, /"compiled" is CommonJS, .*: write one.default\n.*not ok 1/s);
  check(!stdout.split("not ok 1")[1].includes("CommonJS"));
});

TEST("--node-arg and its key reach the tests' Node in every mode, and a rerun", () => {
  const { tapcheck } = project({
    "package.json": { type: "module", tapcheck: { nodeArg: ["--expose-gc"] } },
    "a.test.ts": program(
      'TEST("a", () => check(typeof gc === "function" && process.title === "a,b"));',
    ),
  });
  for (const mode of ["--raw", "--isolate=modules", "--no-cache", "-j1"])
    check_eq(tapcheck([mode, "--node-arg", "--title=a,b", "a.test.ts"]).status, 0);
  check_match(
    tapcheck(["--reporter=pretty", "--node-arg", "--title=c"]).stdout,
    "rerun: npx tapcheck --node-arg=--title=c a.test.ts",
  );
});

TEST("node:test can mock a TypeScript module, given its flag", () => {
  if (Number.parseInt(process.versions.node, 10) < 22) return test_skip("needs Node 22");
  const { tapcheck } = threadProject({
    "log.ts": 'export const log: string = "real";',
    "run.ts": 'export { log } from "./log.ts";',
    "a.test.ts": `import assert from "node:assert"; import { mock, test } from "node:test";
      test("mocked", async () => {
        mock.module("./log.ts", { namedExports: { log: "fake" } });
        assert.equal((await import("./run.ts")).log, "fake");
      });`,
  });
  const { stdout } = tapcheck(["--node-arg=--experimental-test-module-mocks"]);
  check_eq(verdicts(stdout), ["ok 1 - a.test.ts: mocked", "1..1"]);
});

test_done();
