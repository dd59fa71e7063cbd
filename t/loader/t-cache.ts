// The cache of compiled code is never stale, and never more than a saving of time.
import fs from "node:fs";
import path from "node:path";
import {
  check,
  check_eq,
  check_int,
  check_str,
  TEST,
  test_done,
  test_skip_all,
  test_tmpdir,
} from "tapcheck";
import { prune } from "../../src/loader/cache.ts";
import { whyTsx } from "../../src/loader/tsx.ts";
import { BIN, lines, program, project, verdicts } from "../lib/project.ts";

if (whyTsx()) test_skip_all("this Node runs everything through tsx");

const CODE = "node_modules/.cache/tapcheck/code";

function setUp(files) {
  const made = project({
    "t.ts": program('import { value } from "@x";', "TEST(String(value), () => check(1));"),
    ...files,
  });
  const says = (...flags) =>
    /^ok 1 - t.ts: (.*)/m.exec(made.tapcheck([...flags, "t.ts"]).stdout)?.[1];
  /** Writes a file and puts its time stamp back. */
  const edit = (name, content) => {
    const { atime, mtime } = fs.statSync(made.at(name));
    made.write({ [name]: content });
    fs.utimesSync(made.at(name), atime, mtime);
  };
  return { ...made, says, edit };
}

/** Every file of the cache, V8's too. */
const filesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .map((name) => path.join(folder, name))
    .filter((file) => fs.statSync(file).isFile());

const aliased = (target, more = {}) => ({
  compilerOptions: { paths: { "@x": [target] }, ...more },
});
const SIMPLE = { "tsconfig.json": aliased("./a"), "a.ts": "export const value = 1;" };

TEST("an edit of the same size and time stamp is seen", () => {
  const { says, edit } = setUp({ ...SIMPLE, "b.ts": "export const value = 3;" });
  check_str(says(), "1");
  edit("a.ts", "export const value = 2;");
  check_str(says(), "2");
  edit("tsconfig.json", aliased("./b"));
  check_str(says(), "3");
});

TEST("so is a change of compiler options, or of the package's type", () => {
  const { says, edit } = setUp({
    "tsconfig.json": aliased("./a.tsx", { jsxFactory: "f" }),
    "a.tsx": 'const f = () => "f", g = () => "g"; export const value = <p /> + typeof module;',
  });
  check_str(says(), "fundefined");
  edit("tsconfig.json", aliased("./a.tsx", { jsxFactory: "g" }));
  check_str(says(), "gundefined");
  edit("package.json", { typo: "module" });
  check_str(says(), "gobject");
});

TEST("a new file, a lost one, a link and a nearer tsconfig change an import at once", () => {
  const { says, write, at } = setUp({
    "tsconfig.json": aliased("./lib/deep/main"),
    "lib/deep/main.ts": 'export { value } from "./a";',
    "lib/deep/a/index.tsx":
      "const React = { createElement: () => 1 }, g = () => 3; export const value = <p />;",
    "moved/deep/a.ts": "export const value = 4;",
  });
  check_str(says(), "1");
  write({ "lib/deep/a.ts": "export const value = 2;" });
  check_str(says(), "2");
  fs.rmSync(at("lib/deep/a.ts"));
  write({ "lib/tsconfig.json": { compilerOptions: { jsxFactory: "g" } } });
  check_str(says(), "3");
  // Only the real place of main.ts says which a.ts it means.
  fs.renameSync(at("lib/deep/main.ts"), at("moved/deep/main.ts"));
  fs.rmSync(at("lib/deep"), { recursive: true });
  fs.symlinkSync(at("moved/deep"), at("lib/deep"), "junction");
  check_str(says(), "4");
});

TEST("so does another version of TypeScript, whose defaults differ", () => {
  const installed = (version) => ({ "node_modules/typescript/package.json": { version } });
  const { says, write } = setUp({
    ...installed("5.0.0"),
    "tsconfig.json": aliased("./a"),
    "a.ts": "class A { field; } export const value = Object.keys(new A()).length;",
  });
  check_str(says(), "0");
  write(installed("6.0.0"));
  check_str(says(), "1");
});

TEST("a graph is one file, which a warm run leaves as it is", () => {
  const { says, at } = setUp(SIMPLE);
  const states = () =>
    filesIn(at(CODE))
      .filter((file) => path.dirname(file) === at(CODE))
      .map((file) => fs.statSync(file).ctimeMs);
  says();
  says();
  const before = states();
  check_int(before.length, "==", 1);
  says();
  check_eq(states(), before);
});

TEST("a damaged or unwritable cache costs only time", () => {
  const { says, at, write } = setUp(SIMPLE);
  says();
  for (const damage of [
    (text) => text.replaceAll("value=1", "value=7"),
    (text) => text.slice(0, -400),
  ]) {
    for (const file of filesIn(at(CODE))) {
      fs.writeFileSync(file, damage(fs.readFileSync(file, "latin1")), "latin1");
    }
    check_str(says(), "1");
  }
  fs.rmSync(at("node_modules/.cache"), { recursive: true });
  write({ "node_modules/.cache": "a file in its way" });
  check_str(says(), "1");
});

for (const type of ["module", "commonjs"]) {
  TEST(`V8's form of a module is never stale, and it runs as it did cold: ${type}`, () => {
    // V8 itself compares only the length of the code. A module with `import()` is not kept.
    const source = (value) =>
      lines(
        "const line = (): string => /a.ts:\\d+:\\d+/.exec(new Error().stack!)![0];",
        `export const value = [${value}, line(), import.meta.url.endsWith("/a.ts")].join();`,
      );
    const { says, edit } = setUp({ ...SIMPLE, "package.json": { type }, "a.ts": source(1) });
    check_eq([says(), says(), says("--isolate=modules")], Array(3).fill("1,a.ts:1:48,true"));
    edit("a.ts", source(2));
    check_eq([says(), says()], Array(2).fill("2,a.ts:1:48,true"));
  });

  TEST(`import() works warm too, even from a function made of text: ${type}`, () => {
    const { tapcheck } = project({
      "package.json": { type },
      "plain.ts": 'export const plain = () => import("node:os");',
      "made.ts": 'export const made = new Function("name", "return import(name)");',
      "t.ts": program(
        'import { plain } from "./plain"; import { made } from "./made";',
        'TEST("a", async () => check((await plain()) === (await made("node:os"))));',
      ),
    });
    for (const _ of ["cold", "warm"]) {
      const { stdout } = tapcheck(["-v", "t.ts"]);
      check_eq([verdicts(stdout), /Warning/.test(stdout)], [["ok 1 - t.ts: a", "1..1"], false]);
    }
  });
}

TEST("a forked process leaves no cache in its working directory", () => {
  const { tapcheck } = project({
    "child.ts": "export const value: number = 1;",
    "t.ts": program(
      'import { fork } from "node:child_process"; import { once } from "node:events"; import fs from "node:fs";',
      'for (const env of [process.env, { SystemRoot: process.env.SystemRoot }]) await TEST("a", async () => {',
      "  const cwd = test_tmpdir();",
      '  const [status] = await once(fork(new URL("child.ts", import.meta.url), { cwd, env }), "exit");',
      "  check_eq([status, fs.readdirSync(cwd)], [0, []]);",
      "});",
    ),
  });
  check_int(tapcheck(["t.ts"]).status, "==", 0);
});

TEST("--no-cache keeps no code", () => {
  const { says, has } = setUp(SIMPLE);
  check_str(says("--no-cache"), "1");
  check(!has(CODE));
});

await TEST("concurrent runs share a cold cache", async () => {
  const { start } = setUp(SIMPLE);
  const runs = await Promise.all(Array.from({ length: 3 }, () => start([BIN, "t.ts"]).ended));
  for (const run of runs) check_eq(verdicts(run.stdout), ["ok 1 - t.ts: 1", "1..1"]);
});

TEST("pruning removes what is old, and then the oldest", () => {
  const folder = test_tmpdir();
  for (const days of [0, 1, 2, 40]) {
    const [file, time] = [path.join(folder, String(days)), Date.now() / 1000 - days * 86_400];
    fs.writeFileSync(file, "12345");
    fs.utimesSync(file, time, time);
  }
  prune(folder);
  check_eq(fs.readdirSync(folder).sort(), ["0", "1", "2"]);
  prune(folder, 10);
  check_eq(fs.readdirSync(folder).sort(), ["0", "1"]);
});

test_done();
