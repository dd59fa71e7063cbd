// Exceptions and rejections that nothing catches.

import { currentFile } from "../../core/records.ts";
import { failWithThrown } from "../failures.ts";
import { isForgotten, nameOf } from "../owners.ts";
import { real } from "../real.ts";
import { currentSection, ownScope } from "../scope.ts";
import { abort } from "./exits.ts";

declare module "../../core/records.ts" {
  interface TestFile {
    /** A stray error may have cut its own flow short, so only test_done may print a plan. */
    sawUnhandledRejection?: boolean;
  }
}

/** Ends the program for an error that no test's body can take. */
export function crash(error: unknown): void {
  const block = currentSection().block?.test;
  failWithThrown(block, error, block ? "threw " : "uncaught ");
  abort("an uncaught error ended the program", block ?? currentFile());
  real.exit(1);
}

/** Takes an exception that was `thrown`, or else a rejection. */
export function onStrayError(error: unknown, thrown: boolean): void {
  const test = ownScope()?.test;
  if (test && isForgotten(test)) return;
  if (!test || test.kind === "block") {
    // It may be the program's own flow that has just ended.
    if (thrown && test?.phase !== "ended") crash(error);
    currentFile().sawUnhandledRejection = true;
  }
  const lead = thrown ? "uncaught " : "unhandled rejection: ";
  if (test?.phase === "ended") failWithThrown(undefined, error, `after ${nameOf(test)}: ${lead}`);
  else failWithThrown(test, error, lead);
  if (thrown) test?.interrupt?.();
}
