// The public functions for a whole file.
import { bail, exitStatus, printPlan, skipAll } from "../core/file.ts";
import { currentFile } from "../core/records.ts";
import { misuse } from "./failures.ts";
import { advance, closeBlock } from "./lifecycle.ts";
import { currentSection } from "./scope.ts";
import { formatText, show } from "./show-value.ts";

/** Prints the plan now. The file fails if it later runs another number of tests. */
export function test_plan(count: number): void {
  const problem = printPlan(count);
  if (problem) misuse(test_plan, `test_plan(${show(count)}) ${problem}`);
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
