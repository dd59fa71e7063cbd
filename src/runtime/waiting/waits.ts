// Waiting for the promise of a test.
import type { Test } from "../state.ts";

/** Whether the test has been given up on. Its code may still run, but is no longer listened to. */
export const isAbandoned = (test: Test): boolean => test.abandoned;
/** Whether its body's promise has settled, which is a turn of the event loop before it ends. */
export const hasReturned = (test: Test): boolean => test.returned;
/** Whether its TEST call gave a promise, which the caller is expected to await. */
export const isAwaited = (test: Test): boolean => test.settle !== undefined;
