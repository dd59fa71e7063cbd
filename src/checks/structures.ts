// The checks that compare whole structures.
// biome-ignore-all lint/complexity/noArguments: only it tells a missing argument from undefined
import { detail } from "../protocol/failure.ts";
import { type Check, explainer } from "../runtime/explainer.ts";
import { operands, show } from "../runtime/show-value.ts";
import { loadPart } from "../system/parts.ts";
import { deepEqual } from "./equality.ts";
import { lacksSide, reportCall, reportEquality } from "./report.ts";
import type { cutDown } from "./values/like.ts";
import type { Part } from "./values/part.ts";
import { withRealBuiltIns } from "./values/unpatched.ts";

/** Compares what `prepare` makes of `a` with `b`. A getter or a proxy may throw on the way. */
function compare(a: unknown, b: unknown, prepare?: typeof cutDown): Check["details"] {
  try {
    const left = prepare ? withRealBuiltIns(() => prepare(a, b)) : a;
    if (deepEqual(left, b)) return undefined;
    return () => explainer().compareValues(left, b);
  } catch (error) {
    return () => [
      ...operands(show(a), show(b) + (show(a) === show(b) ? " (another one)" : "")),
      detail("note", `comparing threw ${show(error)}`),
    ];
  }
}

/**
 * Checks deep strict equality, `#private` fields included. A failure names the first path that
 * differs and shows a diff.
 */
export function check_eq<Value>(a: Value, b: Value): boolean {
  if (arguments.length < 2) return lacksSide(check_eq);
  const details = compare(a, b);
  return reportEquality(check_eq, [a, b], !details, details);
}

/**
 * Checks that `value` has all that `part` has: `check_like(user, { name: "Ann" })`. Objects may
 * have more keys, at any depth; arrays must have the same length.
 */
export function check_like<Value>(value: Value, part: Part<Value>): boolean {
  const { cutDown, isEmptyPart } = loadPart("values");
  if (isEmptyPart(part)) {
    const misused = "the part is empty, or not an object; name a key, or use check_eq";
    return reportCall(check_like, [value, part], false, { misused });
  }
  const details = compare(value, part, cutDown);
  return reportCall(check_like, [value, part], !details, { details });
}
