// An async check that its test does not wait for.
import type { Test } from "../../core/records.ts";
import { failTest, failureAt } from "../../core/tests.ts";
import type { Stack } from "../../system/stack.ts";
import { isAbandoned } from "../waiting/waits.ts";

/** The calls of each test's async checks that have not finished. */
const pending = new WeakMap<Test, Set<Stack>>();

/**
 * Notes that the async check at `call` has begun. Call the result when the check is over: it gives
 * false if the test has ended meanwhile, and so has failed for not awaiting it.
 */
export function mustAwait(test: Test, call: Stack): () => boolean {
  pending.set(test, (pending.get(test) ?? new Set()).add(call));
  return () => pending.get(test)?.delete(call) ?? false;
}

/** Fails a test whose code is over for each check that is not. */
export function failUnawaited(test: Test): void {
  const calls = pending.get(test);
  if (!calls || isAbandoned(test)) return;
  pending.delete(test);
  const hint = "put await before it, in an async test";
  for (const call of calls)
    failTest(test, failureAt("BUG: async check was not awaited", call, hint));
}
