// Charges wrong uses and thrown values to a test, or to the file when no running test can take them.
import { failFile } from "../core/file.ts";
import { currentFile, Result, type Test } from "../core/records.ts";
import { failTest, failureAt } from "../core/tests.ts";
import type { Failure } from "../protocol/failure.ts";
import { wasReported } from "../protocol/reported.ts";
import { captureStack, type Stack } from "../system/stack.ts";
import { oneLine } from "../system/text.ts";
import { currentGroup, type Group } from "./groups/sections.ts";
import { locate } from "./location.ts";
import { currentScope } from "./scope.ts";
import { describeThrown } from "./thrown.ts";
import { isAbandoned } from "./waiting/waits.ts";

/** One of the public functions. A stack is taken from its caller outwards. */
export type Api = (...args: never[]) => unknown;

/** `test 3 "its description"`, or `group "its name"`. */
export function nameOf(test: Test | Group): string {
  if (test.kind === "group") return `group "${oneLine(test.description)}"`;
  if (test.kind === "teardown") return `${test.description}'s clean-up`;
  return `test ${test.number} "${oneLine(test.description)}"`;
}

/** Whether nothing that a test's code still does can matter. */
export function isForgotten(test: Test): boolean {
  return test.file !== currentFile() || (test.phase === "ended" && isAbandoned(test));
}

/** Describes what a test threw, unless `as_checks` has failed the test with it already. */
export function failureFrom(test: Test, value: unknown, lead: string): Failure | undefined {
  if (wasReported(value, test) && test.result === Result.fail) return undefined;
  return describeThrown(value, lead, test.site && locate(test.site));
}

/** Fails a test with what its code threw. */
export function failWithThrown(test: Test, value: unknown, lead: string): void {
  const failure = failureFrom(test, value, lead);
  if (failure) failTest(test, failure);
}

/** Why a check may have come with no test, or after its own, while another test is running. */
export function strayCheckHints(late?: Test): string[] {
  const [running] = currentFile().running;
  if (!running) return [];
  if (late?.kind === "block" && running.kind === "block") {
    return ["an earlier block left this callback, or a helper called TEST_RUN after an await"];
  }
  const starter = late ? `test ${late.number}` : "no test";
  return [
    `a callback belongs to the test that started what calls it: here ${starter}, not test ${running.number}`,
    "await it in its own test, or let it collect values that the test's body checks",
  ];
}

/** Whether the running code is in a group that has ended. If so, the call of `api` is reported. */
export function isAfterGroup(api: Api, what: string): boolean {
  const group = currentGroup();
  if (!group || group.open > 0) return false;
  const hint = "make the group's body async, and await what it starts";
  if (!isAbandoned(group)) misuse(captureStack(api), `${what} after ${nameOf(group)} ended`, hint);
  return true;
}

/** Reports a wrong use of the API against the running test, or else the file. */
export function misuse(stack: Stack, problem: string, hint?: string): false {
  const test = currentScope()?.test;
  const failure = failureAt(`BUG: ${problem}`, stack, ...(hint ? [hint] : []));
  if (test && test.phase !== "ended") {
    failTest(test, failure);
    test.misused = true;
  } else if (!(test && isForgotten(test))) {
    failFile(failure);
  }
  return false;
}
