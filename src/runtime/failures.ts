// Charges wrong uses and thrown values to a test, or to the file when no running test can take them.
import { failFile } from "../core/file.ts";
import { Result, type Test } from "../core/records.ts";
import { failTest, failureAt } from "../core/tests.ts";
import type { Failure } from "../protocol/failure.ts";
import { util } from "../system/node.ts";
import { captureStack, type Stack } from "../system/stack.ts";
import { explained } from "./explainer.ts";
import { locate } from "./location.ts";
import { isForgotten, nameOf } from "./owners.ts";
import { currentGroup, currentScope, ownScope } from "./scope.ts";

/** One of the public functions. A stack is taken from its caller outwards. */
export type Api = (...args: never[]) => unknown;

/** The errors that `as_checks` has charged to a test and thrown on, and whether they have got here. */
export const reported = new WeakMap<object, { test: Test | undefined; arrived?: boolean }>();

/** A thrown value as a failure whose message starts with `lead`. `site` places one with no stack. */
export function describeThrown(value: unknown, lead: string, site?: Stack): Failure {
  return explained(
    ({ thrownFailure }) => thrownFailure(value, lead, site && locate(site)),
    () => lead + util.inspect(value),
  );
}

/** Fails a test, or else the file, with what its code threw, unless `as_checks` has done so. */
export function failWithThrown(test: Test | undefined, value: unknown, lead: string): void {
  const report = reported.get(Object(value));
  if (test && report?.test === test) {
    report.arrived = true;
    if (test.result === Result.fail) return;
  }
  failTestOrFile(test, describeThrown(value, lead, test?.site));
}

/** Fails a test, if there is one, and otherwise the file. */
export function failTestOrFile(test: Test | undefined, failure: Failure): void {
  if (test) failTest(test, failure);
  else failFile(failure);
}

/** Reports a wrong call of a public function against the running test, or else the file. */
export function misuse(call: Api | Stack, problem: string, ...hints: string[]): false {
  const test = currentScope()?.test;
  if (test && isForgotten(test)) return false;
  const stack = typeof call === "function" ? captureStack(call) : call;
  const running = test?.phase === "ended" ? undefined : test;
  if (running) running.misused = true;
  failTestOrFile(running, failureAt(`BUG: ${problem}`, stack, ...hints));
  return false;
}

/** Whether the running code is in a group that has ended. If so, the call of `api` is reported. */
export function isAfterGroup(api: Api, what: string): boolean {
  const group = currentGroup();
  if (!group || group.open > 0) return false;
  const hint = "make the group's body async, and await what it starts";
  if (!group.abandoned) misuse(api, `${what} after ${nameOf(group)} ended`, hint);
  return true;
}

/** The same, for the running code's test if it has one. */
export function isTooLate(api: Api, what: string): boolean {
  const test = ownScope()?.test;
  if (!test) return isAfterGroup(api, what);
  if (test.phase === "ended") misuse(api, `${what} after ${nameOf(test)} ended`);
  return test.phase === "ended";
}
