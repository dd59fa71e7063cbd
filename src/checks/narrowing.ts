// The checks that also tell TypeScript something about a value.

import { labelled, show } from "../runtime/show-value.ts";
import { attempt } from "../system/attempt.ts";
import { tryPart } from "../system/parts.ts";
import { captureStack, type Stack } from "../system/stack.ts";
import { isPromise } from "../system/value-types.ts";
import { counted, report } from "./report.ts";

function reportValue(
  name: string,
  stack: Stack,
  value: unknown,
  held: boolean,
  hint?: string,
  notes?: () => string[] | undefined,
): boolean {
  const check = {
    stack,
    quotation: "call" as const,
    standIn: () => `${name}(${show(value)})`,
    details: () => [
      labelled("value", show(value)),
      ...((hint ? [labelled("hint", hint)] : notes?.()) ?? []),
    ],
    misused: hint !== undefined,
  };
  // Other checks return true after a skip, but here that would narrow a type wrongly.
  return report(check, held) && held;
}

/**
 * Checks that `value` is neither undefined nor null, and narrows its type.
 *
 *     if (!check_defined(user)) return;
 */
export function check_defined<Value>(value: Value): value is NonNullable<Value> {
  const hint = isPromise(value) ? "a promise is always defined; await it" : undefined;
  const held = !hint && value !== undefined && value !== null;
  return (
    (held && counted()) ||
    reportValue("check_defined", captureStack(check_defined), value, held, hint)
  );
}

/**
 * Checks that `value instanceof Class`, and narrows its type.
 *
 *     if (check_instance(error, RangeError)) check_match(error.message, "too big");
 */
export function check_instance<Instance>(
  value: unknown,
  Class:
    | (abstract new (
        ...args: never[]
      ) => Instance)
    | (NewableFunction & { prototype: Instance }),
): value is Instance;
export function check_instance(value: unknown, Class: NewableFunction): boolean {
  const answer = attempt(() => value instanceof Class);
  const held = !answer.threw && answer.value === true;
  if (held && counted()) return true;
  const hint = answer.threw ? "the second argument is a class" : undefined;
  return reportValue("check_instance", captureStack(check_instance), value, held, hint, () =>
    tryPart("details")?.describeClasses(value, Class),
  );
}
