// --update loses no entry that is still wanted.
import fs from "node:fs";
import {
  check,
  check_eq,
  check_int,
  check_match,
  check_str,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
  test_timeout,
} from "tapcheck";
import { program, project } from "../lib/project.ts";

const suite = (...tests) =>
  program('import { check_snapshot } from "tapcheck/snapshot";', ...tests);
const snap = (name) => `TEST("${name}", () => check_snapshot("${name}"));`;
const names = (text) => Array.from(text.matchAll(/^== "(\w+)"/gm), ([, name]) => name);
const STORED = 'tapcheck snapshots, format 2\n== "a" #1 text\n| a\n== "b" #1 text\n| b\nend\n';

TEST("a file that passes loses the entry that it no longer has", () => {
  const { node, read } = project({ "t.mjs": suite(snap("a")), "t.mjs.snap": STORED });
  node(["t.mjs", "--update"]);
  check_eq(names(read("t.mjs.snap")), ["a"]);
});

for (const ending of [
  "test_done(); process.exit(3);",
  "test_done(); process.exitCode = 3;",
  'test_done(); process.on("exit", () => { process.exitCode = 1; });',
  'test_done(); setTimeout(() => { throw new Error("late"); }, 20);',
  'test_done(); Promise.reject(new Error("late"));',
  "test_done(); setTimeout(() => check(true), 20);",
  'test_bail("stop");',
  "await new Promise(() => {});",
]) {
  TEST(`a file that fails in the end loses nothing: ${ending}`, () => {
    const { node, read } = project({ "t.mjs": suite(snap("a"), ending), "t.mjs.snap": STORED });
    check_int(node(["t.mjs", "--update"]).status, "!=", 0);
    check_eq(names(read("t.mjs.snap")), ["a", "b"]);
  });
}

TEST("the entries of tests that a shared module declares survive a shared process", () => {
  const own = suite('import "./contract.ts";', snap("own"));
  const { tapcheck, read } = project({
    "t/t-a.ts": own,
    "t/t-b.ts": own,
    "t/contract.ts": suite(snap("shared")),
  });
  tapcheck(["--update"]);
  check_int(tapcheck(["--update", "--no-isolate", "-j1"]).status, "==", 0);
  for (const name of ["a", "b"]) check_eq(names(read(`t/t-${name}.ts.snap`)), ["own", "shared"]);
});

for (const start of [
  'fork(import.meta.filename, { env: { ...process.env, CHILD: "1" }, stdio: "ignore" })',
  'fork(import.meta.filename, ["--update"], { env: { CHILD: "1" }, stdio: "ignore" })',
  'spawn(process.execPath, [import.meta.filename], { env: { ...process.env, CHILD: "1" } })',
]) {
  TEST(`a child leaves its parent's file alone: ${start}`, () => {
    const { node, read } = project({
      "t.mjs": suite(
        'import { fork, spawn } from "node:child_process"; import { once } from "node:events";',
        'if (process.env.CHILD) TEST("child", () => check(true));',
        `else { ${snap("a")} await TEST("starts", async () => { test_timeout(60000); check_eq(await once(${start}, "exit"), [0, null]); }); }`,
      ),
    });
    for (const _ of [1, 2]) {
      check_int(node(["t.mjs"], { env: { TAPCHECK_UPDATE: "1" } }).status, "==", 0);
      check_eq(names(read("t.mjs.snap")), ["a"]);
    }
  });
}

await TEST(
  "writers that all read the file before any of them wrote keep each other's entries",
  async () => {
    const all = ["a", "b", "c", "d"];
    const { start, read, root } = project({
      "t.mjs": suite(
        'import fs from "node:fs";',
        ...all.map(snap),
        'fs.writeFileSync("ready-" + process.pid, "");',
        'while (fs.readdirSync(".").filter((name) => name.startsWith("ready")).length < 4) await sleep(1);',
      ),
    });
    test_timeout(60_000);
    await Promise.all(
      all.map((_, index) => start(["t.mjs", "--update", `--run=${index + 1}`]).ended),
    );
    check_eq(names(read("t.mjs.snap")), all);
    check_eq(
      fs.readdirSync(root).filter((name) => /lock|tmp/.test(name)),
      [],
    );
  },
);

TEST("the lock of a writer that has died is taken over", () => {
  const { node, read, write, has } = project({ "t.mjs": suite(snap("a")) });
  write({ "t.mjs.snap.lock": node(["-p", "process.pid"]).stdout });
  node(["t.mjs", "--update"]);
  check_eq([names(read("t.mjs.snap")), has("t.mjs.snap.lock")], [["a"], false]);
});

TEST("a symbolic link stays one, and its target keeps its permissions", () => {
  if (!test_have_prereq("POSIX")) return test_skip("needs symbolic links");
  const { node, read, write, at } = project({ "t.mjs": suite(snap("a")), "store/keep": "" });
  fs.symlinkSync("store/real.snap", at("t.mjs.snap"));
  node(["t.mjs", "--update"]);
  check_eq(names(read("store/real.snap")), ["a"]);
  fs.chmodSync(at("store/real.snap"), 0o640);
  write({ "t.mjs": suite('TEST("none", () => check(true));') });
  check_match(node(["t.mjs", "--update"]).stdout, "0 written, 1 obsolete removed");
  check_str(read("store/real.snap"), "tapcheck snapshots, format 2\n\nend\n");
  check(fs.lstatSync(at("t.mjs.snap")).isSymbolicLink());
  check_int(fs.statSync(at("store/real.snap")).mode & 0o777, "==", 0o640);
});

TEST("a source keeps its other names and its owner, and a read-only file is not written", () => {
  if (!test_have_prereq("POSIX")) return test_skip("needs hard links and modes");
  const { node, read, at } = project({
    "t.mjs": suite(
      'import { check_inline } from "tapcheck/snapshot";',
      'TEST("a", () => check_inline(1) && check_snapshot(1));',
    ),
    "t.mjs.snap": "tapcheck snapshots, format 2\n\nend\n",
  });
  if (process.getuid() === 0) fs.chownSync(at("t.mjs"), 1000, 1000);
  const { uid } = fs.statSync(at("t.mjs"));
  fs.linkSync(at("t.mjs"), at("other"));
  fs.chmodSync(at("t.mjs.snap"), 0o444);
  const { stdout, status } = node(["t.mjs", "--update"]);
  check_match(read("other"), "check_inline(1, `1`)");
  check_match(stdout, "cannot write t.mjs.snap: it is read-only");
  check_eq([status, fs.statSync(at("t.mjs")).uid, names(read("t.mjs.snap"))], [1, uid, []]);
});

test_done();
