// Charges failures to a test, or to the file when no running test can take them.

import { type Failure, failureText } from "../protocol/failure.ts";
import { comment, resultLine } from "../protocol/tap-writing.ts";
import { captureStack, type Stack } from "../system/stack.ts";
import { oneLine, splitLines } from "../system/text.ts";
import { locate } from "./location.ts";
import { echo, note, record, write } from "./output.ts";
import {
  currentGroup,
  currentScope,
  type Group,
  IN_WORKER,
  Result,
  raise,
  state,
  type Test,
  testsInFlight,
} from "./state.ts";

/** A failure whose first line ends in where `stack` points, if there is one. */
export function failureAt(headline: string, stack: Stack | undefined, ...more: string[]): Failure {
  const place = stack && locate(stack);
  return { message: place ? `${headline} at ${place}` : headline, lines: more, place };
}

/** Fails a running test. */
export function failTest(test: Test, failure: Failure): void {
  note(
    test,
    failureText(failure),
    record(test.kind === "teardown" ? "fault" : "failure", failure.place),
  );
  raise(test, Result.fail);
}

/** Fails the file. The failure gets a `not ok` line of its own at the end of the stream. */
export function failFile(failure: Failure): void {
  const { file } = state;
  const text = failureText(failure);
  note(undefined, text, record("fault", failure.place));
  echo(comment(text));
  file.failed = true;
  if (IN_WORKER && file.faults.length === 0) {
    const channel = new BroadcastChannel("tapcheck");
    channel.postMessage("failed");
    channel.close();
  }
  file.faults.push(splitLines(text)[0]?.replace(/^BUG: /, "") ?? "");
  if (file.closed) printFaults();
  // With only tapcheck/mock or tapcheck/snapshot imported, nothing else will give the verdict.
  if (file.closed || !state.hooked) process.exitCode = 1;
}

/** Puts the file's own failures on a test line, so that the TAP is red without the exit status. */
export function printFaults(): void {
  const { file } = state;
  const [first, ...others] = file.faults.splice(0);
  if (first === undefined || file.stopped === "bail") return;
  const more = others.length > 0 ? ` (and ${others.length} more)` : "";
  write(record("faults") + resultLine("fail", ++file.declared, first + more));
}

/** `test 3 "its description"`, or `group "its name"`. */
export function nameOf(test: Test | Group): string {
  if (test.kind === "group") return `group "${oneLine(test.description)}"`;
  if (test.kind === "teardown") return `${test.description}'s clean-up`;
  return `test ${test.number} "${oneLine(test.description)}"`;
}

/** Whether nothing that a test's code still does can matter. */
export function isForgotten(test: Test): boolean {
  return test.file !== state.file || (test.abandoned && test.phase === "ended");
}

/** Why a check may have come with no test, or after its own, while another test is running. */
export function strayHints(late?: Test): string[] {
  const [running] = testsInFlight();
  if (!running) return [];
  if (late?.kind === "block" && running.kind === "block") {
    return [
      "   hint: an earlier block left this callback, or a helper called TEST_RUN after an await",
    ];
  }
  const starter = late ? `test ${late.number}` : "no test";
  return [
    `   hint: a callback belongs to the test that started what calls it: here ${starter}, not test ${running.number}`,
    "   hint: await it in its own test, or let it collect values that the test's body checks",
  ];
}

/** Whether the running code is in a group that has ended. If so, the call of `api` is reported. */
export function isAfterGroup(api: (...args: never[]) => unknown, what: string): boolean {
  const group = currentGroup();
  if (!group || group.open > 0) return false;
  const hint = "make the group's body async, and await what it starts";
  if (!group.abandoned) misuse(captureStack(api), `${what} after ${nameOf(group)} ended`, hint);
  return true;
}

/** Reports a wrong use of the API against the running test, or else the file. */
export function misuse(stack: Stack, problem: string, hint?: string): false {
  const test = currentScope()?.test;
  const failure = failureAt(`BUG: ${problem}`, stack, ...(hint ? [`   hint: ${hint}`] : []));
  if (test && test.phase !== "ended") {
    failTest(test, failure);
    test.misused = true;
  } else if (!(test && isForgotten(test))) {
    failFile(failure);
  }
  return false;
}

/** The running test. Without one, the call of `api` is reported as a usage failure. */
export function requireTest(api: (...args: never[]) => unknown, name: string): Test | undefined {
  const test = currentScope()?.test;
  if (test && test.phase !== "ended") return test;
  if (state.file.stopped) return undefined;
  misuse(
    captureStack(api),
    test ? `${name} after ${nameOf(test)} ended` : `${name} outside of test`,
  );
  return undefined;
}
