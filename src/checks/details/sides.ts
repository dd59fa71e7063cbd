// The two sides of a comparison that should have found them the same.

import { explainer } from "../../runtime/explainer.ts";
import { labelled, operands, show } from "../../runtime/show-value.ts";
import { attempt } from "../../system/attempt.ts";
import { deepEqual } from "../equality.ts";

/** The diff of `check_eq`; or, where that would have passed, why this comparison did not. */
export function describeUnequal(left: unknown, right: unknown): string[] {
  const equal = attempt(() => deepEqual(left, right));
  const plain = (): string[] => operands(show(left), show(right));
  if (equal.threw || !equal.value) return explainer()?.compareValues(left, right) ?? plain();
  const why = Number.isNaN(left)
    ? "NaN is equal to nothing, not even itself"
    : "they look alike, but are not one and the same";
  return [...plain(), labelled("note", why)];
}
