// What the runtime loads on the first failure.

import { findCall } from "./explain/call.ts";
import { compareValues } from "./explain/compare.ts";
import { diffLines } from "./explain/diff.ts";
import { endsAwaitingWithTestDone } from "./explain/test-done.ts";
import type { Explainer } from "./runtime/explainer.ts";

/** All that this bundle offers. */
export const explainer: Explainer = {
  findCall,
  compareValues,
  diffLines,
  endsAwaitingWithTestDone,
};
