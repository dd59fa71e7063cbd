// What the runtime loads on the first failure.

import { findArguments, findCall } from "../explain/call.ts";
import { compareValues } from "../explain/compare.ts";
import { diffLines } from "../explain/diff.ts";
import { printLine } from "../explain/print.ts";
import { endsAwaitingWithTestDone } from "../explain/test-done.ts";
import type { Explainer } from "../runtime/explainer.ts";

/** All that this bundle offers. */
export const explainer: Explainer = {
  findCall,
  findArguments,
  compareValues,
  printLine,
  diffLines,
  endsAwaitingWithTestDone,
};

declare module "../system/parts.ts" {
  interface Parts {
    explain: typeof import("./explain.ts");
  }
}
