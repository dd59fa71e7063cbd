// --isolate modules: what an installed package does while it loads belongs to the process.
import fs from "node:fs";
import path from "node:path";
import { check, check_eq, check_match, TEST, test_done } from "tapcheck";
import { threadProject } from "../../lib/in-thread.ts";
import { program, ROOT } from "../../lib/project.ts";

const FLAGS = ["--isolate=modules", "-j1", "-v"];
const PID = "TEST(`pid ${process.pid}`, () => check(1));";
const ESM = { type: "module", main: "index.js" };

/** A letter for each file's process, in the order of their first use. */
function processesOf({ stdout }) {
  const pids = stdout.match(/(?<=pid )\d+/g);
  return pids.map((pid) => "abcdefgh"[[...new Set(pids)].indexOf(pid)]).join("");
}

function testFiles(...sources) {
  return Object.fromEntries(sources.map((code, index) => [`t/t-${index}.ts`, program(code, PID)]));
}

const sees = (expected) =>
  `TEST("sees", () => check_eq([typeof fetchJson, [].last?.() ?? 0], ${JSON.stringify(expected)}));`;

for (const type of ["module", "commonjs"]) {
  TEST(`files that load a polyfill share a process, apart from the others: ${type}`, () => {
    const plain = sees(["undefined", 0]);
    const first = `import "../client"; ${sees(["function", 0])}`;
    const both = `import "../client"; import "last"; ${sees(["function", 7])}`;
    const run = threadProject({
      "package.json": { type },
      "node_modules/polyfill/index.js":
        'globalThis.fetchJson = () => 42; setInterval(() => {}, 1000).unref(); process.on("warning", () => {});',
      "node_modules/last/package.json": ESM,
      "node_modules/last/index.js": '#!/usr/bin/env node\nimport "./inner.js";',
      "node_modules/last/inner.js": "Array.prototype.last = () => 7;",
      // Its text looks as if it made the global.
      "client.ts":
        'import "polyfill"; export class Client { constructor() { this.fetchJson = fetchJson; } }',
      ...testFiles(first, plain, first, plain, both, both, first, plain),
    }).tapcheck(FLAGS);
    check_eq(
      [run.status, processesOf(run), run.stdout.match(/left behind.*/)],
      [0, "ababaabc", null],
    );
  });
}

TEST("what may not be a package's loading costs a new process, and the report says why", () => {
  const { tapcheck } = threadProject({
    "node_modules/polyfill/index.js": "globalThis.fetchJson = () => 42;",
    "node_modules/once/index.js":
      "let done; exports.install = () => { done ??= globalThis.fetchJson = () => 42; };",
    "node_modules/slow/package.json": ESM,
    "node_modules/slow/index.js": "await 0;",
    "dirty.ts": "Array.prototype.last = () => 7;",
    ...testFiles(
      `${sees(["undefined", 0])} await import("polyfill");`,
      `${sees(["undefined", 0])} await import("polyfill");`,
      `import { install } from "once"; install(); ${sees(["function", 0])}`,
      `import "slow"; import "../dirty.ts";`,
      `import "slow"; import { install } from "once"; install(); ${sees(["function", 0])}`,
      "",
    ),
  });
  const run = tapcheck(FLAGS.slice(0, 2));
  check_eq([run.status, processesOf(run)], [0, "abcdef"]);
  check_match(
    run.stdout,
    /^# --isolate modules needed a new process after 5 of 6 files; 2 left behind the changes of .*polyfill.index.js, which it loaded lazily, the global fetchJson$/m,
  );
});

TEST("a package that has read one of the project's globals loads again", () => {
  const test = (name) =>
    `import "../${name}.ts"; import { seen } from "reader"; TEST("sees", () => check_eq([seen, process.listenerCount("odd")], ["${name}", 1]));`;
  const run = threadProject({
    "node_modules/reader/index.js": 'exports.seen = globalThis.page; process.on("odd", () => {});',
    "one.ts": 'globalThis.page = "one";',
    "two.ts": 'globalThis.page = "two";',
    ...testFiles(test("one"), test("two"), test("one")),
  }).tapcheck(FLAGS);
  check_eq([run.status, processesOf(run)], [0, "aaa"]);
});

TEST("the state that a package keeps in a global is put back, as is tapcheck's own", () => {
  const test = (locale) =>
    `import { config, use } from "store"; import { check_snapshot } from "tapcheck/snapshot";
    TEST("as new", () => { check_eq(use(), "en"); check_snapshot(1); config.locale = "${locale}"; });`;
  const run = threadProject({
    "node_modules/store/index.js":
      'const config = (exports.config = globalThis.store ??= {}); exports.use = () => (config.locale ??= "en");',
    ...testFiles(test("fr"), test("de"), test("it")),
  }).tapcheck([...FLAGS, "--update"]);
  check_eq([run.status, processesOf(run)], [0, "aaa"]);
});

TEST("a package's exit listener judges each file", () => {
  const run = threadProject({
    "node_modules/must/index.js":
      'let owed = 0; exports.owe = () => owed++; process.on("exit", () => { if (owed) process.exitCode = 3; });',
    ...testFiles('import "must";', 'import { owe } from "must"; owe();'),
  }).tapcheck(FLAGS);
  check_eq([processesOf(run), run.stdout.match(/(?<=^not ok \d+ - t\/t-)\d/gm)[0]], ["aa", "1"]);
});

TEST("a package that is half loaded is no stand-in, and expect needs no configuration", () => {
  const test =
    'import { expect } from "expect"; import { as_checks } from "tapcheck"; TEST("has", () => as_checks(expect)(page.size).toBe(3));';
  const { tapcheck, at } = threadProject({
    "node_modules/outer/index.js":
      'exports.size = () => middle.size; const middle = require("middle");',
    "node_modules/middle/package.json": ESM,
    "node_modules/middle/index.js": 'import inner from "inner"; export const size = inner.size;',
    "node_modules/inner/index.js": "exports.size = 3;",
    "set-up.ts": 'import outer from "outer"; globalThis.page = { size: outer.size() };',
    ...testFiles(test, test, test),
  });
  fs.symlinkSync(path.join(ROOT, "node_modules/expect"), at("node_modules/expect"), "junction");
  const run = tapcheck([...FLAGS, "--import=./set-up.ts"]);
  check_eq([run.status, processesOf(run)], [0, "aaa"]);
});

TEST("a failure in a reused process says how to rule that out", () => {
  const { tapcheck } = threadProject({
    "node_modules/registry/index.js":
      'let taken; exports.register = () => { if (taken) throw new Error("taken"); taken = true; };',
    "metric.ts": 'import { register } from "registry"; register();',
    ...testFiles('import "../metric.ts"; TEST("fails", () => check(0));', 'import "../metric.ts";'),
  });
  const { stdout } = tapcheck(FLAGS);
  check_match(stdout, /t-0.ts: fails.*taken.*run it with --isolate process/s);
  check(!/--isolate process.*taken/s.test(stdout));
});

test_done();
