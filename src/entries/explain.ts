// What the runtime loads on the first failure.

import { describeAssertion, describeBareAssertion } from "../explain/assertions.ts";
import { findCall } from "../explain/call.ts";
import { copyHints, describeClasses } from "../explain/classes.ts";
import { compareValues } from "../explain/compare.ts";
import { describeCondition } from "../explain/condition.ts";
import { diffLines } from "../explain/diff.ts";
import { encodingNote } from "../explain/encoding.ts";
import { printLine } from "../explain/print.ts";
import { errorNotes } from "../explain/thrown.ts";
import { detailText } from "../protocol/failure.ts";
import type { Explainer } from "../runtime/explainer.ts";

export * from "../explain/other-runners.ts";

/** All that the runtime asks of this part. */
export const explainer: Explainer = {
  findCall,
  describeDifference: compareValues,
  ...{ compareValues: (a: unknown, b: unknown) => compareValues(a, b).map(detailText) },
  printLine,
  diffLines,
  describeCondition,
  describeClasses,
  copyHints,
  describeAssertion,
  describeBareAssertion,
  errorNotes,
  encodingNote,
};

declare module "../system/parts.ts" {
  interface Parts {
    explain: typeof import("./explain.ts");
  }
}
