// Exceptions and rejections that nothing catches.
import { failFile } from "../../core/file.ts";
import { currentFile, type TestFile } from "../../core/records.ts";
import { failureFrom, failWithThrown, isForgotten, nameOf } from "../failures.ts";
import { currentSection } from "../groups/sections.ts";
import { real } from "../real.ts";
import { blocks, ownScope } from "../scope.ts";
import { describeThrown } from "../thrown.ts";
import { interruptions } from "../waiting/waits.ts";
import { abort } from "./exits.ts";

/** The last file whose own flow a stray error may have cut short. */
let cutShort: TestFile | undefined;

/** Whether tests may have been lost to a stray error, so that only test_done may print a plan. */
export function sawUnhandledRejection(): boolean {
  return cutShort === currentFile();
}

/** Ends the program for an error that no test's body can take. */
export function crash(error: unknown): void {
  const block = blocks.get(currentSection())?.test;
  if (block) failWithThrown(block, error, "threw ");
  else failFile(describeThrown(error, "uncaught "));
  abort("an uncaught error ended the program", block ?? currentFile());
  real.exit(1);
}

function onStrayError(error: unknown, thrown: boolean): void {
  const test = ownScope()?.test;
  if (test && isForgotten(test)) return;
  if (!test || test.kind === "block") {
    // It may be the program's own flow that has just ended.
    if (thrown && test?.phase !== "ended") crash(error);
    cutShort = currentFile();
  }
  const lead = thrown ? "uncaught " : "unhandled rejection: ";
  const stopTest = thrown && test && interruptions.get(test);
  if (!test || test.phase === "ended") {
    failFile(describeThrown(error, test ? `after ${nameOf(test)}: ${lead}` : lead));
  } else if (stopTest) stopTest(failureFrom(test, error, lead));
  else failWithThrown(test, error, lead);
}

/** Listens for uncaught exceptions. */
export function onUncaught(error: unknown): void {
  onStrayError(error, true);
}

/** Listens for unhandled rejections. */
export function onUnhandled(reason: unknown): void {
  onStrayError(reason, false);
}
