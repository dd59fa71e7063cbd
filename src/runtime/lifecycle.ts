// How a test ends, with all that is attached to it.
import type { Test } from "../core/records.ts";
import { endTest } from "../core/tests.ts";
import { runCleanups } from "./fixtures/clean-ups.ts";
import { leaveGroup } from "./groups/members.ts";
import { undoMocks } from "./guards/mocks.ts";
import { failUnawaited } from "./guards/unawaited.ts";
import { failIfOverran } from "./waiting/limits.ts";
import { isAwaited, stopWaiting, verdicts } from "./waiting/waits.ts";

/** Ends a test now, and tells those who wait for it. Gives false if it has failed. */
export function finishTest(test: Test): boolean {
  stopWaiting(test);
  undoMocks(test);
  const passed = endTest(test);
  leaveGroup(test, passed);
  verdicts.get(test)?.(passed);
  verdicts.delete(test);
  return passed;
}

/** The test's own code is over: runs its clean-ups, ends it, and then calls `ended`. */
export function endBody(test: Test, ended: (passed: boolean) => void): void {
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
  if (!isAwaited(test)) undoMocks(test);
}
