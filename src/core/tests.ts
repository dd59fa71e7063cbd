// One test: it is declared, its checks raise its result, and it ends in one line of TAP.
import type { Failure } from "../protocol/failure.ts";
import { recordLine } from "../protocol/records.ts";
import { comment, resultLine, type Status } from "../protocol/tap-writing.ts";
import { unlessThrown } from "../system/attempt.ts";
import { loadPart } from "../system/parts.ts";
import type { Stack } from "../system/stack.ts";
import { oneLine } from "../system/text.ts";
import { bail, failFile, note, printFailure, tell } from "./file.ts";
import { currentFile, observers, Result, type Test } from "./records.ts";
import { closeTurn, openTurn } from "./stream.ts";

/** By result. */
const STATUSES: Status[] = ["fail", "pass", "todo", "fail", "skip"];

/** Whether the selector picks the next test. Throws if the selector is malformed. */
function isPicked(description: string): boolean {
  const file = currentFile();
  if (file.settings.selector === undefined) return true;
  file.selector ??= loadPart("selector").parseSelector(file.settings.selector);
  return file.selector(file.declared + 1, description);
}

/** Whether the next test would run, if it had this description. */
export function wouldRun(description: string): boolean {
  const { settings, declared, stopped } = currentFile();
  if (stopped || settings.skipped.includes(declared + 1)) return false;
  return unlessThrown(() => isPicked(description)) ?? false;
}

/** Starts a test and gives it its place in the output. */
export function startTest(kind: Test["kind"], number: number, description: string): Test {
  const file = currentFile();
  const test: Test = {
    file,
    number,
    description,
    kind,
    phase: "running",
    result: Result.none,
    misused: false,
    site: undefined,
    startedAt: file.host.now(),
    turn: openTurn(),
  };
  file.running.add(test);
  return test;
}

/**
 * Numbers and starts the next test. One that is left out starts as a skip, and its caller ends it
 * without running it. A malformed selector bails out, and then there is no test.
 */
export function declareTest(kind: "body" | "block", description: string): Test | undefined {
  const file = currentFile();
  const { selector, skipped } = file.settings;
  let picked: boolean;
  try {
    picked = isPicked(description);
  } catch (error) {
    bail(`bad selector ${JSON.stringify(selector)}: ${(error as Error).message}`);
    return undefined;
  }
  if (picked && selector !== undefined && file.picked++ === 0) tell(undefined, "picked");
  const test = startTest(kind, ++file.declared, description);
  for (const observer of observers) observer.declared?.(test);
  if (!picked || skipped.includes(test.number)) raise(test, Result.skip);
  return test;
}

/**
 * Raises a test's result: skip beats failure, failure beats todo, and todo beats pass. A check
 * that holds raises it to `pass`, and a known breakage to `todo`.
 */
export function raise(test: Test, result: number): void {
  if (result > test.result) test.result = result;
}

/** A failure whose message ends in where `stack` points, if there is one. */
export function failureAt(headline: string, stack: Stack | undefined, ...hints: string[]): Failure {
  const place = stack && currentFile().host.locate(stack);
  return { message: place ? `${headline} at ${place}` : headline, place, hints };
}

/** Fails a test that has not ended. It goes on, so that one run shows all of its failures. */
export function failTest(test: Test, failure: Failure): void {
  printFailure(test, failure);
  raise(test, Result.fail);
}

/** Makes a test a skip, even if it has failed. */
export function skipTest(test: Test, reason: string | undefined): void {
  if (reason !== undefined) note(test, `skipping test - ${reason}`);
  raise(test, Result.skip);
}

/** A test's line of TAP, after the record of its time and place if `tapcheck` wants that. */
function lineOf({ file, number, description, result, site, startedAt }: Test): string {
  const line = resultLine(STATUSES[result] ?? "fail", number, description);
  if (!file.settings.details) return line;
  const duration = (file.host.now() - startedAt).toFixed(3);
  return recordLine("test", `${duration} ${site ? file.host.locate(site) : ""}`) + line;
}

/** Fixes a test's result, and prints it when its turn comes. Gives false if it has failed. */
export function endTest(test: Test): boolean {
  const { file, turn } = test;
  const hasLine = test.kind !== "teardown" && file.stopped !== "bail";
  if (hasLine && test.result === Result.none) {
    const hints = file.host.hintsForUnchecked(test);
    failTest(test, failureAt("BUG: test has no checks", test.site, ...hints));
  }
  if (test.misused) test.result = Result.fail;
  const failed = test.result === Result.fail;
  test.phase = "ended";
  file.running.delete(test);
  if (failed) {
    file.failed = true;
    if (file.settings.immediate) file.stopped ??= "immediate";
  }
  if (!failed) turn.echo = "";
  else if (hasLine && file.settings.commentsHidden) {
    turn.echo = comment(`failed test ${test.number} - ${oneLine(test.description)}`) + turn.echo;
  }
  closeTurn(turn, hasLine ? lineOf(test) : "");
  if (failed && test.kind === "teardown") {
    failFile({ message: `a clean-up of ${test.description} failed` });
  }
  return !failed;
}
