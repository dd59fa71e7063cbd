// The public functions for a whole file, and the way from its last test to its plan.
import { bail, closeFile, exitStatus, printPlan, skipAll } from "../core/file.ts";
import { currentFile } from "../core/records.ts";
import { startTest } from "../core/tests.ts";
import { captureStack } from "../system/stack.ts";
import { misuse, nameOf } from "./failures.ts";
import { handOverCleanups, hasCleanups } from "./fixtures/clean-ups.ts";
import { currentSection, type Group, openGroups, type Section } from "./groups/sections.ts";
import { endIfLeaking } from "./guards/leaks.ts";
import { endBody } from "./lifecycle.ts";
import { blocks, scopes } from "./scope.ts";
import { formatText, show } from "./show-value.ts";
import { inheritLimit } from "./waiting/limits.ts";

/** Ends a section's open TEST_RUN, if it has one. @internal */
export function closeBlock(section: Section): void {
  const block = blocks.get(section);
  if (!block) return;
  blocks.delete(section);
  if (scopes.getStore() === block) scopes.enterWith(undefined);
  endBody(block.test, advance);
}

/**
 * Once nothing is left to wait for: runs the file's clean-ups, and then closes the stream.
 * @internal
 */
export function advance(): void {
  const file = currentFile();
  if (!file.done || file.running.size > 0 || openGroups.size > 0) return;
  if (hasCleanups(file)) {
    tearDown();
    return;
  }
  closeFile();
  process.exitCode = exitStatus();
  endIfLeaking();
}

/** Runs the clean-ups of a group, or of the file, as a test that prints no line. @internal */
export function tearDown(group?: Group, ended: (passed: boolean) => void = advance): void {
  const section = group ?? currentFile();
  const teardown = startTest("teardown", 0, group ? nameOf(group) : "the file");
  teardown.site = group?.site;
  inheritLimit(teardown, section);
  handOverCleanups(section, teardown);
  endBody(teardown, ended);
}

/** Prints the plan now. The file fails if it later runs another number of tests. */
export function test_plan(count: number): void {
  const problem = printPlan(count);
  if (problem) misuse(captureStack(test_plan), `test_plan(${show(count)}) ${problem}`);
}

/**
 * Ends the file: closes an open `TEST_RUN`, prints the plan, sets `process.exitCode` and returns
 * it. The plan and the final status wait for async tests and groups that are still in flight.
 */
export function test_done(): 0 | 1 {
  closeBlock(currentSection());
  closeBlock(currentFile());
  currentFile().done = true;
  advance();
  process.exitCode = exitStatus();
  return exitStatus();
}

/** Prints `Bail out!`, which fails the file and stops the whole run. No later test runs. */
export function test_bail(reason: string, ...args: unknown[]): void {
  bail(formatText(reason ?? "", args));
}

/** Skips the whole file. After the first test or the plan it is too late, and this bails out. */
export function test_skip_all(reason: string, ...args: unknown[]): void {
  skipAll(formatText(reason ?? "", args));
}
