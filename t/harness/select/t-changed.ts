// `--changed`.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import {
  check,
  check_eq,
  check_match,
  TEST,
  test_done,
  test_have_prereq,
  test_skip_all,
} from "tapcheck";
import { inThread, threadProject } from "../../lib/in-thread.ts";
import {
  BIN,
  check_refused,
  FAILING,
  PASSING,
  program,
  ROOT,
  verdicts,
} from "../../lib/project.ts";
import { repository as newRepository } from "../../lib/repository.ts";

if (!test_have_prereq("GIT")) test_skip_all("no git");

const importing = (name) => program(`import "${name}";`, 'TEST("a", () => check(1));');
const FILES = {
  "README.md": "",
  "src/a.ts": 'import "./deep é.ts";',
  "src/deep é.ts": "",
  "src/b.ts": "",
  "t/t-a.ts": importing("../src/a.ts"),
  "t/t-b.ts": importing("../src/b.ts"),
  "t/t-c.ts": PASSING,
};

function repository(files = FILES) {
  const user = inThread(newRepository(files));
  /** The letters of the files that would run, and the names in the notice. */
  const picked = (args = [], options?) => {
    const run = user.tapcheck(["--dry-run", "--changed", ...args], options);
    const letters = run.stdout.replace(/.*t-(\w)\.\w+\n/g, "$1");
    return run.stderr
      ? [letters, /no test imports (.*)/.exec(run.stderr)?.[1] ?? run.stderr]
      : letters;
  };
  return { ...user, picked };
}

TEST("edited, staged and untracked files pick the tests that reach them", () => {
  const { picked, write, git, tapcheck } = repository();
  const run = tapcheck(["--changed"]);
  check_eq([verdicts(run.stdout), run.status], [["1..0 # SKIP no change reaches a test file"], 0]);
  write({ "src/deep é.ts": "1;" });
  check_eq(picked(), "a");
  git("add", "src");
  write({ "t/t-d.ts": FAILING, "t/t-c.ts.snap": "" });
  check_eq(picked(), "acd");
  check_eq(picked(["--shard=2/2"]), "d");
  check_eq(tapcheck(["--changed"]).status, 1);
});

TEST("a file that no test imports runs everything, unless it is ignored", () => {
  const { picked, write } = repository();
  write({ "README.md": "new", "docs/deep/a.txt": "", "src/b.ts": "1;" });
  check_eq(picked(), ["abc", "README.md, docs/deep/a.txt"]);
  check_eq(picked(["--changed-ignore=*.md"]), ["abc", "docs/deep/a.txt"]);
  // What a test imports counts, whatever is ignored.
  check_eq(picked(["--changed-ignore=*.md,docs,src/**"]), "b");
  check_eq(picked(["--changed-ignore=../*.md,../docs", "."], { cwd: "t" }), "b");
  check_eq(picked(["--changed-ignore=**/*.{md,txt}", "."], { cwd: "t" }), "b");
});

TEST("deleted and renamed files count", () => {
  const { picked, git, at } = repository();
  fs.rmSync(at("src/b.ts"));
  check_eq(picked(), "b");
  check_eq(picked(["--changed-ignore=src"]), "b");
  git("checkout", ".");
  git("mv", "src/deep é.ts", "src/other.ts");
  check_eq(picked(["--changed-ignore=src/other.ts"]), "a");
  fs.rmSync(at("README.md"));
  check_eq(picked(), ["abc", "README.md, src/other.ts"]);
});

TEST("the run's own reports are no change", () => {
  const { picked, tapcheck, spawned, at, read } = repository();
  const reports = ["--junit=out.xml", "--tee=raw"];
  tapcheck(reports);
  check_eq(picked(reports), "");
  const output = fs.openSync(at("shard-1.tap"), "w");
  spawned(["--changed", "--shard=1/1", ...reports], { stdio: ["ignore", output, "pipe"] });
  fs.closeSync(output);
  check_eq(verdicts(read("shard-1.tap")), ["1..0 # SKIP no change reaches a test file"]);
});

TEST("a report's directory may hold the user's own files", () => {
  const { picked, write } = repository({ ...FILES, "t/expected.tap": "" });
  const reports = ["--tee=t", "--coverage-dir=src"];
  write({ "t/t/t-a.ts.tap": "", "src/lcov.info": "", "src/lcov-report/a.js": "" });
  write({ "t/t-c.ts": FAILING, "src/b.ts": "1;" });
  check_eq(picked(reports), "bc");
  write({ "t/expected.tap": "ok" });
  check_eq(picked(reports), ["abc", "t/expected.tap"]);
});

TEST("an edit in a submodule reaches the tests that import from it", () => {
  const { picked, write, git, commit } = repository({
    ...FILES,
    "t/t-d.ts": importing("../lib/d.ts"),
  });
  write({ "lib/d.ts": "" });
  for (const args of [["init"], ["add", "."], ["commit", "-m", "a"]]) git("-C", "lib", ...args);
  git("submodule", "add", "./lib", "lib");
  commit();
  write({ "lib/d.ts": "1;" });
  check_eq([picked(), picked(["--changed-ignore=lib"])], ["d", "d"]);
});

TEST("and so does one that git is told not to look for", () => {
  const { picked, write, git, commit } = repository({
    ...FILES,
    "t/t-d.ts": importing("../lib/in/d.ts"),
  });
  write({ "lib/in/d.ts": "" });
  const commitIn = (folder) =>
    [
      ["add", "."],
      ["commit", "-m", "a"],
    ].map((args) => git("-C", folder, ...args));
  for (const folder of ["lib", "lib/in"]) git("-C", folder, "init");
  commitIn("lib/in");
  git("-C", "lib", "submodule", "add", "./in", "in");
  git("-C", "lib", "config", "submodule.in.ignore", "dirty");
  commitIn("lib");
  git("submodule", "add", "./lib", "lib");
  commit();
  git("update-index", "--assume-unchanged", "src/b.ts");
  write({ "lib/in/d.ts": "1;", "src/b.ts": "1;" });
  check_eq(picked(), "bd");
});

TEST("a set-up module in NODE_OPTIONS belongs to every test", () => {
  const { picked, write } = repository({
    ...FILES,
    "set up.js": 'import "./n.js";',
    "n.js": "",
    "t/t-c.ts": importing("../n.js"),
  });
  write({ "n.js": "1;" });
  check_eq(
    [picked(), picked([], { env: { NODE_OPTIONS: '--import "./set up.js"' } })],
    ["c", "abc"],
  );
});

TEST("a condition counts when it is given to Node", () => {
  const { picked, write } = repository({
    ...FILES,
    "package.json": {
      type: "module",
      imports: { "#db": { test: "./src/b.ts", default: "./src/a.ts" } },
    },
    "t/t-c.ts": importing("#db"),
  });
  write({ "src/b.ts": "1;" });
  const inherited = picked([], { env: { NODE_OPTIONS: "-C test" } });
  check_eq([picked(), picked(["--node-arg=--conditions=test"]), inherited], ["b", "bc", "bc"]);
});

TEST("a hook of a worktree sees the changes from any directory", () => {
  const inPackage = Object.entries({ ...FILES, "package.json": { type: "module" } });
  const { write, git, at } = repository(
    Object.fromEntries(inPackage.map(([name, text]) => [`pkg/${name}`, text])),
  );
  git("worktree", "add", "other");
  write({
    ".git/hooks/pre-commit": `#!/bin/sh\ncd pkg && '${process.execPath}' '${BIN}' --changed --dry-run\n`,
    "other/pkg/src/b.ts": "1;",
  });
  fs.chmodSync(at(".git/hooks/pre-commit"), 0o755);
  check_eq(git("-C", "other", "commit", "-am", "b").stderr, "t/t-b.ts\n");
});

TEST("an imported data file also picks the tests that can read files", () => {
  const { picked, write, commit } = repository({
    ...FILES,
    ...{ "src/b.ts": 'import "./b.json"; import "./b.css";', "src/b.json": "1", "src/b.css": "" },
    "t/t-d.ts": importing("node:fs/promises"),
    "t/t-e.ts": importing("reader"),
    "node_modules/reader/index.js": "",
  });
  for (const [file, letters] of [
    ["src/b.json", "bde"],
    ["src/b.css", "bde"],
    ["src/b.ts", "b"],
  ]) {
    write({ [file]: "2" });
    check_eq(picked(), letters);
    commit();
  }
});

TEST("an import that now means another file counts, even if the old one is ignored", () => {
  const { picked, at } = repository({
    ...FILES,
    "t/t-b.ts": importing("../src/b"),
    "src/b.js": "",
  });
  fs.rmSync(at("src/b.ts"));
  check_eq(picked(["--changed-ignore=src"]), "b");
});

TEST("the coverage of a run that leaves files out says that it is partial", () => {
  const { tapcheck, write, at } = repository();
  fs.symlinkSync(path.join(ROOT, "node_modules/c8"), at("node_modules/c8"), "junction");
  write({ "src/b.ts": "1;" });
  check_match(tapcheck(["--changed", "--coverage"]).stdout, "coverage is partial");
  check(!tapcheck(["--changed", "--coverage", "t/t-b.ts"]).stdout.includes("partial"));
  const shards = [1, 2].map((part) => {
    write({
      [`node_modules/${part}.tap`]: tapcheck(["--changed", "--coverage", `--shard=${part}/2`])
        .stdout,
    });
    return `node_modules/${part}.tap`;
  });
  check_match(tapcheck(shards).stdout, "coverage is partial");
});

TEST("a file whose imports cannot be followed runs on any change", () => {
  const { picked, write } = repository({
    ...FILES,
    "t/t-d.ts": program("await import(process.env.PLUGIN);"),
    "t/t-e.t": "",
    "t/t-f.ts": importing("./run.ts"),
    "t/run.ts": 'export { spawn } from "node:child_process";',
  });
  write({ "README.md": "new" });
  check_eq(picked(["--changed-ignore=*.md"]), "");
  write({ "src/b.ts": "1;" });
  check_eq(picked(["--changed-ignore=*.md"]), "bdef");
});

TEST("a test that starts a worker or a program, however far down, runs on any change", () => {
  const { picked, write } = repository({
    ...FILES,
    "t/t-d.ts": importing("node:worker_threads"),
    "t/t-e.ts": importing("../src/launch.ts"),
    "src/launch.ts": 'export { fork } from "child_process";',
    "t/t-f.ts": program('TEST("child_process", () => check(1));'),
  });
  write({ "src/b.ts": "1;" });
  check_eq(picked(), "bde");
});

TEST("a test of built code runs when only other tests import the sources", () => {
  const { picked, write } = repository({
    ...FILES,
    ".gitignore": "dist\n.env\n",
    ".env": "",
    "dist/b.js": "",
    "t/t-d.ts": importing("../dist/b.js"),
  });
  write({ "src/b.ts": "1;", "dist/b.js": "1;" });
  check_eq(picked(["--env-file=.env"]), "bd");
});

TEST("the project's package.json and the script of --exec reach every test", () => {
  const { picked, write, commit } = repository({
    ...FILES,
    "run.ts": 'import "./src/b.ts";',
    "t/inner/package.json": { type: "module" },
    "t/inner/t-d.ts": PASSING,
  });
  write({ "package.json": { type: "module", tapcheck: { conditions: ["test"] } } });
  check_eq(picked(), "dabc");
  commit();
  write({ "src/b.ts": "1;" });
  check_eq([picked(), picked(["--exec=tsx run.ts"])], ["b", "dabc"]);
  check_eq(picked(["--node-arg=--import=./run.ts"]), "dabc");
});

TEST("set-up files and settings reach the tests that they decide", () => {
  const { picked, write, commit } = repository({
    ...FILES,
    "setup.ts": "",
    "other/package.json": { type: "module" },
    "other/t-d.test.ts": PASSING,
  });
  write({ "setup.ts": "1;" });
  check_eq(picked(["--import=./setup.ts", "t"]), "abc");
  commit();
  write({ "other/package.json": {} });
  check_eq(picked(), "other/t-d.test.ts\n");
});

TEST("a ref counts what this branch has changed since it left the ref", () => {
  const { picked, write, git, commit } = repository();
  git("branch", "feature");
  write({ "src/a.ts": "1;" });
  commit();
  git("checkout", "feature");
  write({ "src/b.ts": "1;" });
  commit();
  check_eq(picked(), "");
  write({ "t/t-c.ts": FAILING });
  check_eq(picked(["main"]), "bc");
});

TEST("before the first commit, everything is new", () => {
  const { run, tapcheck } = threadProject({ "t/t-a.ts": PASSING });
  run("git", ["init"]);
  run("git", ["add", "t", "package.json"]);
  check_eq(tapcheck(["--changed", "--dry-run"]).stdout, "t/t-a.ts\n");
});

TEST("no repository, no git and a missing ref are refused with the cause", () => {
  const plain = threadProject(FILES);
  const env = { GIT_CEILING_DIRECTORIES: plain.at(".."), LC_ALL: "C" };
  check_refused(plain.tapcheck(["--changed"], { env }), "--changed: not a git repository");
  check_refused(plain.tapcheck(["--changed"], { env: { PATH: plain.root } }), "cannot run git");
  const { tapcheck, write, commit, git, root, has } = repository();
  check_refused(tapcheck(["--changed", "nowhere"]), 'git knows no commit "nowhere"');
  check_refused(tapcheck(["--changed=t"]), "put a path before --changed");
  check_refused(tapcheck(["--changed=--output=made"]), "git knows no commit");
  check_eq(has("made"), false);
  write({ "src/b.ts": "1;" });
  commit();
  git("clone", "--depth=1", pathToFileURL(root).href, "clone");
  check_refused(tapcheck(["--changed", "HEAD~1"], { cwd: "clone" }), 'shallow, and lacks "HEAD~1"');
});

test_done();
