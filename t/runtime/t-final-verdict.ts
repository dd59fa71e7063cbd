// What an observer, such as the store of snapshots, is told when a file ends.
import { check_eq, check_int, check_match, TEST, test_done } from "tapcheck";
import { program, project } from "../lib/project.ts";

const PASSES = 'TEST("passes", () => check(true));';

function observed(then = "") {
  return `import { appendFileSync } from "node:fs";
    process[Symbol.for("tapcheck.state")].bundles.get("runtime").observe({
      concluded(file, passed) { appendFileSync("verdicts", passed + " "); ${then} },
    });`;
}

for (const [name, code, passed] of [
  ["passes", "", true],
  ["exits with its status", "process.exit(test_done());", true],
  ["exits early", "process.exit(0);", false],
  ["checks late", "test_done(); setTimeout(() => check(true), 5);", false],
  ["sets a status late", "test_done(); setTimeout(() => { process.exitCode = 3; }, 5);", false],
  ["sets a status on exit", 'process.on("exit", () => { process.exitCode = 3; });', false],
  ["exits on exit", 'process.on("exit", () => process.exit(3));', false],
  ["throws on exit", 'process.on("exit", () => { throw new Error("late"); });', false],
]) {
  TEST(`a file that ${name} has one verdict`, () => {
    const dir = project({ "t.mjs": program(observed(), PASSES, code) });
    check_eq(dir.node(["t.mjs"]).status === 0, passed);
    check_eq(dir.read("verdicts"), `${passed} `);
  });
}

TEST("each file of a shared process has its own", () => {
  const dir = project({
    "t/t-a.mjs": program(observed(), PASSES, "test_done(); setTimeout(() => check(true), 5);"),
    "t/t-b.mjs": program(PASSES),
  });
  dir.tapcheck(["--no-isolate", "-j1", "t/t-a.mjs", "t/t-b.mjs"]);
  check_eq(dir.read("verdicts").trim().split(" ").sort(), ["false", "true"]);
});

TEST("the observer can still fail the file", () => {
  const dir = project({ "t/t-a.mjs": program(observed('throw new Error("disk full");'), PASSES) });
  for (const run of [dir.node(["t/t-a.mjs"]), dir.tapcheck(["--no-isolate"])]) {
    check_match(run.stdout, /disk full/);
    check_int(run.status, "==", 1);
  }
});

test_done();
