// Waiting for a promise, and giving up on it.
import type { Test } from "../../core/records.ts";
import { failTest, failureAt } from "../../core/tests.ts";
import type { Failure } from "../../protocol/failure.ts";
import { failWithThrown } from "../failures.ts";
import type { Group } from "../owners.ts";
import { afterTurn, resetTimer } from "./limits.ts";

/** What is kept of a test or group whose code may wait for a promise. */
export interface Waiting {
  /** Set while it waits: stops the wait, and fails it unless that has been done. */
  interrupt?(failure?: Failure): void;
  /** It has been given up on. Its code may still run, but is no longer listened to. */
  abandoned?: boolean;
  /** Set if its call has given a promise, which the caller is to await: settles that. */
  settle?(passed: boolean): void;
}

declare module "../../core/records.ts" {
  interface Test extends Waiting {
    /** Its body's promise has settled, which is a turn of the event loop before it ends. */
    returned?: boolean;
  }
}

/** Fails a test or group that waits in vain. */
export function interrupt(owner: Test | Group, headline: string, ...hints: string[]): void {
  if ("clock" in Object(globalThis.setTimeout)) {
    hints.push("the fake clock fires timers only when it is ticked");
  }
  owner.interrupt?.(failureAt(headline, owner.site, ...hints));
}

/** Ends a test's wait, if it has one. */
export function stopWaiting(test: Test): void {
  if (!test.interrupt) return;
  test.interrupt = undefined;
  resetTimer(test);
}

/** Calls `next` once, when the promise has settled or the test is interrupted. */
export function waitFor(test: Test, promise: PromiseLike<unknown>, next: () => void): void {
  const isWaiting = (): boolean => test.interrupt === giveUp;
  const proceed = (): void => {
    if (!isWaiting()) return;
    stopWaiting(test);
    next();
  };
  const giveUp = (failure?: Failure): void => {
    if (failure) failTest(test, failure);
    test.abandoned = true;
    proceed();
  };
  test.interrupt = giveUp;
  resetTimer(test);
  // A turn of the event loop lets Node report the test's unhandled rejections while it can fail.
  const settled = (): void => {
    test.returned = true;
    afterTurn(test, proceed);
  };
  Promise.resolve(promise).then(settled, (error: unknown) => {
    const lead = test.phase === "running" ? "threw " : "clean-up threw ";
    if (isWaiting()) failWithThrown(test, error, lead);
    settled();
  });
}
