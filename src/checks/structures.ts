// The checks that compare whole structures.
import { explainer } from "../runtime/explainer.ts";
import { labelled, operands, show } from "../runtime/show-value.ts";
import { captureStack } from "../runtime/stack.ts";
import { reportEquality } from "./basic.ts";
import { deepEqual } from "./equality.ts";
import { counted } from "./report.ts";

/** Checks deep strict equality. A failure names the first path that differs and shows a diff. */
export function check_eq<Value>(a: Value, b: Value): boolean {
  let held = false;
  let details = (): string[] | undefined => explainer()?.compareValues(a, b);
  try {
    held = deepEqual(a, b);
  } catch (error) {
    details = () => [
      ...operands(show(a), show(b)),
      labelled("note", `comparing threw ${show(error)}`),
    ];
  }
  return (held && counted()) || reportEquality(captureStack(check_eq), [a, b], held, details);
}
