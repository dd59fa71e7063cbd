// What the runtime loads on the first failure.
import type { Explainer } from "../runtime/explainer.ts";
import { findCall } from "./call.ts";
import { compareValues } from "./compare.ts";
import { diffLines } from "./diff.ts";
import { endsAwaitingWithTestDone } from "./test-done.ts";

/** All that this bundle offers. */
export const explainer: Explainer = {
  findCall,
  compareValues,
  diffLines,
  endsAwaitingWithTestDone,
};
