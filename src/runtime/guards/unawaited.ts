// An async check that its test does not wait for.
import type { Stack } from "../../system/stack.ts";
import type { Test } from "../state.ts";

/**
 * Notes that the async check at `call` has begun. Call the result when the check is over: it gives
 * false if the test has ended meanwhile, and so has failed for not awaiting it.
 */
export function mustAwait(test: Test, call: Stack): () => boolean {
  test.pending = (test.pending ?? new Set()).add(call);
  return () => test.pending?.delete(call) ?? false;
}
