// However the program ends, its stream and its status tell the truth.
import { closeWithoutPlan, exitStatus, failFile, tell } from "../../core/file.ts";
import { currentFile, observers, Result, type Test, type TestFile } from "../../core/records.ts";
import { failTest, failureAt } from "../../core/tests.ts";
import { UNSETTLED_AWAIT } from "../../protocol/loader.ts";
import { attempt } from "../../system/attempt.ts";
import { failWithThrown } from "../failures.ts";
import { test_done } from "../file.ts";
import { cleanUpNow } from "../fixtures/clean-ups.ts";
import { finishTest } from "../lifecycle.ts";
import { nameOf, openGroups } from "../owners.ts";
import { findHang, HANGS } from "./hangs.ts";
import { undoMocks } from "./mocks.ts";

/** The last file whose final verdict the observers have had. */
let announced: TestFile | undefined;

/**
 * The program is ending early: fails the tests in flight, or else the file, and prints no plan.
 * The failure of `culprit` is explained already.
 */
export function abort(reason: string, culprit?: Test | TestFile): void {
  const file = currentFile();
  const tests = [...file.running];
  const groups = [...openGroups].reverse();
  // Nothing is to go on by itself from here.
  file.done = false;
  openGroups.clear();
  for (const section of [file, ...groups]) section.block = undefined;
  for (const test of tests) {
    if (!file.closed) {
      if (test !== culprit) {
        failTest(test, failureAt(`${reason} during ${nameOf(test)}`, test.site));
        if (test.kind !== "teardown") tell(test, "unfinished");
      }
      test.result = Result.fail;
    }
    test.settle = undefined;
    cleanUpNow(test);
    finishTest(test);
  }
  for (const group of groups) {
    cleanUpNow(group);
    undoMocks(group);
    group.interrupt = undefined;
  }
  cleanUpNow(file);
  if (file.closed) return;
  if (tests.length === 0 && !culprit) {
    const when = groups[0] ? `in ${nameOf(groups[0])}` : "before test_done()";
    failFile({ message: `${reason} ${when}` });
  }
  closeWithoutPlan();
}

/** Ends the file's stream, however the program ended, and gives its status so far. */
export function endStream(endedByItself: boolean): number {
  const code = Number(process.exitCode ?? 0) & 255;
  const { closed, sawUnhandledRejection } = currentFile();
  let reason: string | undefined;
  if (endedByItself && !closed) {
    if (sawUnhandledRejection) reason = "the program ended after an unhandled rejection";
    else reason = code === UNSETTLED_AWAIT ? HANGS : findHang();
    if (reason === undefined) {
      if (code !== 0) failFile({ message: `the program set process.exitCode to ${code}` });
      test_done();
    }
  }
  abort(reason ?? `the program exited with status ${code}`);
  return code || exitStatus();
}

/** No more of the file's code will run. Tells the observers, and gives the status to exit with. */
export function announceVerdict(code: number): number {
  const file = currentFile();
  if (announced === file) return code || exitStatus();
  announced = file;
  for (const observer of observers) {
    const passed = code === 0 && file.closed && !file.failed;
    const ending = attempt(() => observer.concluded?.(file, passed));
    if (ending.threw) failWithThrown(undefined, ending.error, "uncaught ");
  }
  return code || exitStatus();
}

/** Ends a file for good, and gives its status. */
export function conclude(endedByItself: boolean): number {
  return announceVerdict(endStream(endedByItself));
}
