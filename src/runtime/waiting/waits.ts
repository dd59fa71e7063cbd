// Waiting for a promise, and giving up on it.
import type { Test } from "../../core/records.ts";
import { failTest, failureAt } from "../../core/tests.ts";
import type { Failure } from "../../protocol/failure.ts";
import { failWithThrown } from "../failures.ts";
import type { Group } from "../groups/sections.ts";
import { real } from "../real.ts";
import { armTimer, disarmTimer } from "./limits.ts";

/** For each test or group that waits for a promise: how to fail it and stop waiting. */
export const interruptions = new Map<Test | Group, (failure?: Failure) => void>();
/** For each test whose TEST call gave a promise: how to settle that with the verdict. */
export const verdicts = new Map<Test, (passed: boolean) => void>();

const abandoned = new WeakSet<Test | Group>();
const returned = new WeakSet<Test>();

/** Gives up on a test or group. Its code may still run, but is no longer listened to. */
export function abandon(owner: Test | Group): void {
  abandoned.add(owner);
}

/** Whether a test or group has been given up on. */
export function isAbandoned(owner: Test | Group): boolean {
  return abandoned.has(owner);
}

/** Whether its body's promise has settled, which is a turn of the event loop before it ends. */
export function hasReturned(test: Test): boolean {
  return returned.has(test);
}

/** Whether its TEST call gave a promise, which the caller is expected to await. */
export function isAwaited(test: Test): boolean {
  return verdicts.has(test);
}

/** Fails a test or group that waits in vain. */
export function interrupt(owner: Test | Group, headline: string, ...hints: string[]): void {
  if ("clock" in Object(globalThis.setTimeout)) {
    hints.push("the fake clock fires timers only when it is ticked");
  }
  interruptions.get(owner)?.(failureAt(headline, owner.site, ...hints));
}

/** Ends a test's wait, if it has one. */
export function stopWaiting(test: Test): void {
  if (interruptions.delete(test)) disarmTimer(test);
}

/** Calls `next` once, when the promise has settled or the test is interrupted. */
export function waitFor(test: Test, promise: PromiseLike<unknown>, next: () => void): void {
  let waiting = true;
  const proceed = (): void => {
    if (!waiting || test.phase === "ended") return;
    waiting = false;
    stopWaiting(test);
    next();
  };
  interruptions.set(test, (failure) => {
    if (failure) failTest(test, failure);
    abandon(test);
    proceed();
  });
  armTimer(test);
  // A turn of the event loop lets Node report the test's unhandled rejections while it can fail.
  const settled = (): void => {
    returned.add(test);
    real.setImmediate(proceed);
  };
  Promise.resolve(promise).then(settled, (error: unknown) => {
    if (waiting && test.phase !== "ended") {
      failWithThrown(test, error, test.phase === "running" ? "threw " : "clean-up threw ");
    }
    settled();
  });
}
