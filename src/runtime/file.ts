// A test file from start to end: its plan, its own clean-ups and its status.

import { bailLine, comment, planLine, skipAllLine } from "../protocol/tap-writing.ts";
import { captureStack } from "../system/stack.ts";
import { isDebugging } from "./debugging.ts";
import { failFile, failTest, failureAt, misuse, nameOf, printFaults } from "./failures.ts";
import { loadIdle } from "./idling.ts";
import { cleanUpNow, endBody, endTest, startTest } from "./lifecycle.ts";
import { echo, emit, note, notice, record, releaseHeld, write } from "./output.ts";
import { later } from "./real.ts";
import { formatText, show } from "./show-value.ts";
import {
  currentSection,
  type Group,
  Result,
  type Section,
  state,
  type Test,
  type TestFile,
  testsInFlight,
} from "./state.ts";

/** How long open handles may keep a finished program alive, in milliseconds. */
const LEAK_GRACE = 2000;

/** The file's exit status so far. */
export function status(): 0 | 1 {
  return state.file.failed ? 1 : 0;
}

/**
 * Ends the open TEST_RUN, if there is one.
 * @internal
 */
export function closeBlock(section: Section = currentSection()): void {
  const { block } = section;
  if (!block) return;
  section.block = undefined;
  if (state.scopes.getStore() === block) state.scopes.enterWith(undefined);
  endBody(block.test, advance);
}

/** Once no test is left to wait for: runs the file's clean-ups, and then closes the stream. */
export function advance(): void {
  const { file } = state;
  if (!file.done || file.first || file.groups.size > 0) return;
  if (file.cleanups.length > 0) {
    tearDown();
    return;
  }
  if (!file.closed) close();
  process.exitCode = status();
  if (Reflect.get(process, "_exiting")) return;
  file.leakTimer ??= later(endLeakingProgram, LEAK_GRACE);
}

/**
 * Runs the clean-ups of a group, or of the file, as a test that prints no line.
 * @internal
 */
export function tearDown(group?: Group, ended = advance): void {
  const teardown = startTest("teardown", 0, group ? nameOf(group) : "the file");
  const section = group ?? state.file;
  teardown.cleanups = section.cleanups.splice(0);
  teardown.limit = section.limit;
  teardown.site = group?.site;
  endBody(teardown, () => {
    if (group && teardown.result === Result.fail) group.passed = false;
    ended();
  });
}

function close(): void {
  const { file } = state;
  const { selector, supervised } = file.settings;
  const ran = file.declared;
  for (const observer of state.observers.values()) observer.finishing?.(file);
  if (ran === 0 && !file.failed) failFile({ message: "BUG: the file has no tests" });
  else if (selector !== undefined && file.picked === 0 && !supervised && !file.failed) {
    failFile({ message: `the selector ${show(selector)} picks no test` });
  }
  if (file.plan !== undefined && file.plan !== ran && !file.stopped) {
    const text = `BUG: planned ${file.plan} tests but ran ${ran}`;
    note(undefined, text);
    echo(comment(text));
    file.failed = true;
  }
  printFaults();
  if (file.plan === undefined) write(planLine(file.declared));
  file.closed = true;
}

/** What keeps the program alive, by Node's names for it. */
export function openHandles(): string {
  // The standard streams are pipes or terminals too, but keep no program alive.
  const all = process.getActiveResourcesInfo?.() ?? [];
  const open = all.filter((name) => !/^(PipeWrap|TTYWrap)$/.test(name));
  const known = loadIdle()?.describeHandles().join(", ");
  return [...new Set(open.length > 0 ? open : all)].join(", ") + (known ? ` (${known})` : "");
}

function endLeakingProgram(): void {
  if (isDebugging()) {
    state.file.leakTimer?.refresh();
    return;
  }
  const text = `the tests are done, but these were left open: ${openHandles()}; ending the program`;
  notice(undefined, text);
  echo(comment(text));
  state.real.exit(Number(process.exitCode) || status());
}

/**
 * The program is ending early: fails the tests in flight, or else the file, and prints no plan.
 * The failure of `culprit` is explained already.
 * @internal
 */
export function abort(reason: string, culprit?: Test | TestFile): void {
  const { file } = state;
  const tests = testsInFlight();
  file.done = false;
  const groups = [...file.groups].reverse();
  file.groups.clear();
  for (const section of [file, ...groups]) section.block = undefined;
  for (const test of tests) {
    if (!file.closed) {
      if (test !== culprit)
        failTest(test, failureAt(`${reason} during ${nameOf(test)}`, test.site));
      test.result = Result.fail;
      if (test !== culprit && test.kind !== "teardown") emit(test, record("unfinished"));
    }
    cleanUpNow(test.cleanups, test);
    test.settle = undefined;
    endTest(test);
  }
  for (const section of [...groups, file]) cleanUpNow(section.cleanups);
  if (file.closed) return;
  if (tests.length === 0 && !culprit) {
    failFile({
      message: `${reason} ${groups[0] ? `in ${nameOf(groups[0])}` : "before test_done()"}`,
    });
  }
  printFaults();
  file.closed = true;
}

/** Prints the plan now. The file fails if it later runs another number of tests. */
export function test_plan(count: number): void {
  const { file } = state;
  if (file.stopped) return;
  let problem: string | undefined;
  if (!Number.isSafeInteger(count) || count < 1) problem = "needs a count of 1 or more";
  else if (file.plan !== undefined || file.done) problem = "comes after a plan";
  else if (file.declared > 0) problem = "comes after the first test";
  if (problem) {
    misuse(captureStack(test_plan), `test_plan(${show(count)}) ${problem}`);
    return;
  }
  file.plan = count;
  write(planLine(count));
}

/**
 * Ends the file: closes an open `TEST_RUN`, prints the plan, sets `process.exitCode` and returns
 * it. The plan and the final status wait for async tests and groups that are still in flight.
 */
export function test_done(): 0 | 1 {
  closeBlock();
  closeBlock(state.file);
  state.file.done = true;
  advance();
  process.exitCode = status();
  return status();
}

/** Prints `Bail out!`, which fails the file and stops the whole run. No later test runs. */
export function test_bail(reason: string, ...args: unknown[]): void {
  const { file } = state;
  if (file.stopped === "bail") return;
  releaseHeld();
  write(bailLine(formatText(reason ?? "", args)));
  file.stopped = "bail";
  file.failed = file.closed = true;
  process.exitCode = 1;
}

/** Skips the whole file. After the first test or the plan it is too late, and this bails out. */
export function test_skip_all(reason: string, ...args: unknown[]): void {
  const { file } = state;
  if (file.stopped === "skip") return;
  if (file.declared > 0 || file.plan !== undefined || file.failed || file.closed) {
    test_bail(reason, ...args);
    return;
  }
  write(skipAllLine(formatText(reason ?? "", args)));
  file.stopped = "skip";
  file.closed = true;
}
