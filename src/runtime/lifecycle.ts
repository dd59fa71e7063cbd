// How a test, a group and a file end, with all that is attached to them.

import { closeFile, exitStatus } from "../core/file.ts";
import { currentFile, type Test } from "../core/records.ts";
import { endTest, failTest, failureAt, startTest } from "../core/tests.ts";
import type { Stack } from "../system/stack.ts";
import { runCleanups } from "./fixtures/clean-ups.ts";
import { endIfLeaking } from "./guards/leaks.ts";
import { undoMocks } from "./guards/mocks.ts";
import { type Group, nameOf, openGroups, type Section } from "./owners.ts";
import { scopes } from "./scope.ts";
import { failIfOverran } from "./waiting/limits.ts";
import { stopWaiting } from "./waiting/waits.ts";

declare module "../core/records.ts" {
  interface Test {
    group?: Group;
    /** The calls of its async checks that have not finished. */
    unawaited?: Set<Stack>;
  }
}

/** Ends a test now, and tells those who wait for it. Gives false if it has failed. */
export function finishTest(test: Test): boolean {
  stopWaiting(test);
  undoMocks(test);
  const passed = endTest(test);
  if (test.group) release(test.group, passed);
  test.settle?.(passed);
  return passed;
}

/** Fails a test whose code is over for each async check that is not. */
function failUnawaited(test: Test): void {
  if (!test.unawaited || test.abandoned) return;
  const hint = "put await before it, in an async test";
  for (const call of test.unawaited)
    failTest(test, failureAt("BUG: async check was not awaited", call, hint));
  test.unawaited = undefined;
}

/** The test's own code is over: runs its clean-ups, ends it, and then calls `ended`. */
export function endBody(test: Test, ended: (passed: boolean) => void = advance): void {
  if (test.phase !== "running") return;
  stopWaiting(test);
  failIfOverran(test);
  failUnawaited(test);
  test.phase = "cleaning";
  runCleanups(test, () => {
    failUnawaited(test);
    ended(finishTest(test));
  });
  // Nothing waits for an async clean-up of this test, so the next one must not meet its mocks.
  if (!test.settle) undoMocks(test);
}

/** Ends a section's open TEST_RUN, if it has one. */
export function closeBlock(section: Section): void {
  const { block } = section;
  if (!block) return;
  section.block = undefined;
  if (scopes.getStore() === block) scopes.enterWith(undefined);
  endBody(block.test);
}

/** Runs the clean-ups of a group, or of the file, as a test that prints no line. */
export function tearDown(group?: Group, ended?: (passed: boolean) => void): void {
  const { limit, cleanups } = group ?? currentFile();
  const teardown = startTest("teardown", 0, group ? nameOf(group) : "the file");
  Object.assign(teardown, { site: group?.site, limit, cleanups: cleanups?.splice(0) });
  endBody(teardown, ended);
}

/** A group's body, or a test or group in it, has ended. After the last of them, so does the group. */
export function release(group: Group, passed: boolean): void {
  group.passed &&= passed;
  if (--group.open > 0 || !openGroups.has(group)) return;
  const leave = (cleanedUp: boolean): void => {
    group.passed &&= cleanedUp;
    openGroups.delete(group);
    undoMocks(group);
    if (group.parent) release(group.parent, group.passed);
    group.settle?.(group.passed);
    advance();
  };
  if (group.cleanups?.length) tearDown(group, leave);
  else leave(true);
  // Nothing may be waiting for an async clean-up, and the next test must not meet the mocks.
  if (!group.isAsync) undoMocks(group);
}

/** Once nothing is left to wait for: runs the file's clean-ups, and then closes the stream. */
export function advance(): void {
  const file = currentFile();
  if (!file.done || file.running.size > 0 || openGroups.size > 0) return;
  if (file.cleanups?.length) {
    tearDown();
  } else {
    closeFile();
    process.exitCode = exitStatus();
    endIfLeaking();
  }
}
