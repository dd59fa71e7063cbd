// The cache of compiled code is never more than a saving of time.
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
import { BIN, program, project, verdicts } from "../lib/project.ts";

if (whyTsx()) test_skip_all("this Node runs everything through tsx");

const CODE = "node_modules/.cache/tapcheck/code";

function setUp() {
  const made = project({
    "t.ts": program('import { value } from "@x";', "TEST(String(value), () => check(1));"),
    "tsconfig.json": { compilerOptions: { paths: { "@x": ["./a"] } } },
    "a.ts": "export const value = 1;",
  });
  const says = (...flags) =>
    /^ok 1 - t.ts: (.*)/m.exec(made.tapcheck([...flags, "t.ts"]).stdout)?.[1];
  return { ...made, says };
}

/** Every file of the cache, V8's too. */
const filesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .map((name) => path.join(folder, name))
    .filter((file) => fs.statSync(file).isFile());

TEST("a graph is one file, which a warm run leaves as it is", () => {
  const { says, at } = setUp();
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
  const { says, at, write } = setUp();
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

TEST("import() works warm too, even from a function made of text", () => {
  const { tapcheck, write } = project();
  for (const type of ["commonjs", "module"]) {
    write({
      [`${type}/package.json`]: { type },
      [`${type}/plain.ts`]: 'export const plain = () => import("node:os");',
      [`${type}/made.ts`]: 'export const made = new Function("name", "return import(name)");',
      [`${type}/a.test.ts`]: program(
        'import { plain } from "./plain"; import { made } from "./made";',
        'TEST("a", async () => check((await plain()) === (await made("node:os"))));',
      ),
    });
  }
  const expected = ["ok 1 - commonjs/a.test.ts: a", "ok 2 - module/a.test.ts: a", "1..2"];
  for (const _ of ["cold", "warm"]) {
    const { stdout } = tapcheck(["-v"]);
    check_eq([verdicts(stdout), /Warning/.test(stdout)], [expected, false]);
  }
});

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

TEST("a checkout that changes no text starts no compiler", () => {
  const { says, tapcheck, read, write } = setUp();
  const passes = () => tapcheck(["t.ts"], { env: { ESBUILD_BINARY_PATH: BIN } }).status === 0;
  says();
  for (const name of ["a.ts", "tsconfig.json", "package.json"]) write({ [name]: read(name) });
  check(passes());
  write({ "a.ts": "export const value = 2;" });
  check(!passes());
});

TEST("an alias of the starting directory's is not lent to a run that starts elsewhere", () => {
  const { tapcheck } = project({
    "one/tsconfig.json": { compilerOptions: { paths: { "@x": ["./a"] } } },
    "one/a.ts": 'console.log("one");',
    "two/tsconfig.json": { compilerOptions: { paths: { "@x": ["./a"] } } },
    "two/a.ts": 'console.log("two");',
    "t.ts": 'import "@x";',
  });
  const says = (cwd) => tapcheck(["--raw", path.relative(cwd, "t.ts")], { cwd }).stdout;
  check_eq(["one", "two", "."].map(says), ["one\n", "two\n", ""]);
});

TEST("--no-cache keeps no code", () => {
  const { says, has } = setUp();
  check_str(says("--no-cache"), "1");
  check(!has(CODE));
});

await TEST("concurrent runs share a cold cache", async () => {
  const { start } = setUp();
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
