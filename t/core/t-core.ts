// The core by itself, in this process: a second copy of it, from the source, with a host that records.
import { check, check_eq, TEST, test_done } from "tapcheck";
import * as file from "../../src/core/file.ts";
import { observe, Result, startFile } from "../../src/core/records.ts";
import { printCaptured } from "../../src/core/stream.ts";
import {
  declareTest,
  endTest,
  failTest,
  raise,
  skipTest,
  startTest,
  wouldRun,
} from "../../src/core/tests.ts";
import * as selectorPart from "../../src/entries/selector.ts";
import { providePart } from "../../src/system/parts.ts";

providePart("selector", () => selectorPart);

/** Starts a file, and gives what it has written so far and how it has exited. */
function start(settings = {}, write = () => true) {
  const seen = { 1: "", 2: "", exits: [], time: 0 };
  startFile(
    { skipped: [], ...settings },
    {
      write(descriptor, text) {
        seen[descriptor] += text;
        return write();
      },
      now: () => seen.time,
      exit: (status) => seen.exits.push(status),
      locate: () => "t.ts:7",
      hintsForUnchecked: () => ["make one"],
    },
  );
  return seen;
}

const STEPS = {
  pass: (test) => raise(test, Result.pass),
  todo: (test) => raise(test, Result.todo),
  fail: (test) => failTest(test, { message: "wrong", place: "t.ts:3" }),
  skip: (test) => skipTest(test, undefined),
};

function run(description, ...steps) {
  const test = declareTest("body", description);
  for (const step of steps) STEPS[step](test);
  return endTest(test);
}

const LINES = {
  pass: "ok 1 - a",
  todo: "not ok 1 - a # TODO",
  fail: "not ok 1 - a",
  skip: "ok 1 - a # SKIP",
};

TEST("of any two outcomes in either order, the higher one is the result", () => {
  const order = Object.keys(STEPS);
  for (const one of order) {
    for (const other of order) {
      const seen = start();
      const higher = order[Math.max(order.indexOf(one), order.indexOf(other))];
      check_eq(run("a", one, other), higher !== "fail");
      file.closeFile();
      check_eq(seen[1].replaceAll("# wrong\n", ""), `${LINES[higher]}\n1..1\n`);
      check_eq(file.exitStatus(), higher === "fail" ? 1 : 0);
    }
  }
});

TEST("a test with no checks fails, and so does a misused one that is skipped", () => {
  const seen = start();
  const unchecked = Object.assign(declareTest("body", "a"), { site: [] });
  endTest(unchecked);
  const misused = Object.assign(declareTest("body", "b"), { misused: true });
  skipTest(misused, "later");
  endTest(misused);
  check_eq(
    seen[1],
    "# BUG: test has no checks at t.ts:7\n#    hint: make one\nnot ok 1 - a\n# skipping test - later\nnot ok 2 - b\n",
  );
});

TEST("tests that end in any order are printed in the order of declaration", () => {
  for (const order of ["012", "021", "102", "120", "201", "210"]) {
    const seen = start();
    const tests = ["a", "b", "c"].map((name) => declareTest("body", name));
    file.note(undefined, "outside");
    for (const test of Array.from(order, (index) => tests[index])) {
      printCaptured(test.turn, "in ");
      printCaptured(test.turn, test.description);
      STEPS.pass(test);
      endTest(test);
    }
    check_eq(seen[1], "# in a\nok 1 - a\n# in b\nok 2 - b\n# in c\nok 3 - c\n# outside\n");
  }
});

TEST("a plan comes once, first, and must be met", () => {
  const seen = start();
  check_eq([0, 1.5, 2, 2].map(file.printPlan), [
    "needs a count of 1 or more",
    "needs a count of 1 or more",
    undefined,
    "comes after a plan",
  ]);
  run("a", "pass");
  file.closeFile();
  check_eq([seen[1], file.exitStatus()], ["1..2\nok 1 - a\n# BUG: planned 2 tests but ran 1\n", 1]);
  start();
  run("a", "pass");
  check_eq(file.printPlan(1), "comes after the first test");
});

TEST("a file's own faults share one line, and a later one follows the plan", () => {
  const seen = start();
  for (const message of ["BUG: one", "two"]) file.failFile({ message });
  file.closeFile();
  file.failFile({ message: "three" });
  check_eq(
    seen[1],
    "# BUG: one\n# two\nnot ok 1 - one (and 1 more)\n1..1\n# three\nnot ok 2 - three\n",
  );
});

TEST("a file with no tests fails, and one that is cut short has no plan", () => {
  const empty = start();
  file.closeFile();
  check_eq(empty[1], "# BUG: the file has no tests\nnot ok 1 - the file has no tests\n1..1\n");
  const short = start();
  run("a", "pass");
  file.closeWithoutPlan();
  file.closeFile();
  check_eq(short[1], "ok 1 - a\n");
});

TEST("clean-ups print no line, and fail the file", () => {
  const seen = start();
  endTest(startTest("teardown", 0, "the file"));
  const failing = startTest("teardown", 0, "the file");
  STEPS.fail(failing);
  endTest(failing);
  check_eq([seen[1], file.exitStatus()], ["# wrong\n# a clean-up of the file failed\n", 1]);
});

TEST("skipping all is too late after a test, and a bail-out keeps the text that waited", () => {
  const early = start();
  file.skipAll("no db");
  check_eq([early[1], file.exitStatus(), wouldRun("a")], ["1..0 # SKIP no db\n", 0, false]);
  const late = start();
  const slow = declareTest("body", "slow");
  run("b", "fail");
  file.skipAll("late");
  endTest(slow);
  check_eq([late[1], file.exitStatus()], ["# wrong\nBail out! # late\n", 1]);
});

const NAMES = ["parses text", "parses bytes", "prints text", "a.b (c)", "slow one"];

for (const [selector, expected] of Object.entries({
  "2": "2",
  "2-3,5": "235",
  "-2": "12",
  "4-": "45",
  "!2": "1345",
  text: "13",
  "p*s t?xt": "13",
  "1-4, !parses": "34",
  "!1-3,2": "245",
  "b (c": "4",
})) {
  TEST(`--run=${selector}`, () => {
    const seen = start({ selector });
    const foreseen = NAMES.map(
      (name, index) => (wouldRun(name) ? index + 1 : "") + (run(name, "pass") && ""),
    );
    file.closeFile();
    const ran = seen[1].match(/(?<=^ok )\d(?!.*SKIP)/gm).join("");
    check_eq(
      [ran, foreseen.join(""), seen[1].slice(-5), file.exitStatus()],
      [expected, expected, "1..5\n", 0],
    );
  });
}

TEST("--skip leaves tests out by number, and --immediate stops after a failure", () => {
  const seen = start({ skipped: [1], immediate: true });
  run("a", "pass");
  check(wouldRun("b"));
  run("b", "fail");
  check_eq([seen[1], wouldRun("c")], ["ok 1 - a # SKIP\n# wrong\nnot ok 2 - b\n", false]);
});

TEST("tapcheck is told a test's time and place by the host's clock", () => {
  const seen = start({ supervised: true, details: true });
  const test = Object.assign(declareTest("body", "a"), { site: [] });
  seen.time += 12.5;
  STEPS.pass(test);
  endTest(test);
  check_eq(seen[1], "#@ test 12.500 t.ts:7\nok 1 - a\n");
});

TEST("where comments are hidden, those of failures are repeated on standard error", () => {
  const seen = start({ commentsHidden: true });
  run("a", "fail", "skip");
  run("b", "fail");
  check_eq(seen[2], "# failed test 2 - b\n# wrong\n");
});

TEST("a reader that has gone ends the program as SIGPIPE would", () => {
  const seen = start({}, () => false);
  run("a", "pass");
  check_eq(seen.exits, [141]);
});

TEST("an observer hears of each test, and may fail the file before its plan", () => {
  const seen = start();
  const heard = [];
  observe({
    declared: ({ description }) => heard.push(description),
    finishing: () => file.failFile({ message: "disk full" }),
  });
  run("a", "pass");
  file.closeFile();
  check_eq([heard, seen[1]], [["a"], "ok 1 - a\n# disk full\nnot ok 2 - disk full\n1..2\n"]);
});

test_done();
