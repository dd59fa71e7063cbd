// The checks that also tell TypeScript something about a value.

import { detail } from "../protocol/failure.ts";
import { explainer } from "../runtime/explainer.ts";
import { show } from "../runtime/show-value.ts";
import { attempt } from "../system/attempt.ts";
import { isPromise } from "../system/value-types.ts";
import { reportCall } from "./report.ts";

/** A class, even one that is abstract or has a private constructor. */
type ClassOf<Made> =
  (abstract new (...args: never[]) => Made) | (NewableFunction & { prototype: Made });

/**
 * Checks that `value` is neither undefined nor null, and narrows its type.
 *
 *     if (!check_defined(user)) return;
 */
export function check_defined<Value>(value: Value): value is NonNullable<Value> {
  const misused = isPromise(value) && "a promise is always defined; await it";
  const held = !misused && value !== undefined && value !== null;
  const details = () => [detail("value", show(value))];
  // Other checks return true after a skip, but here that would narrow a type wrongly.
  return reportCall(check_defined, [value], held, { details, misused }) && held;
}

/**
 * Checks that `value instanceof Class`, and narrows its type.
 *
 *     if (check_instance(error, RangeError)) check_match(error.message, "too big");
 */
export function check_instance<Made>(value: unknown, Class: ClassOf<Made>): value is Made {
  const answer = attempt(() => value instanceof Class);
  const held = !answer.threw && answer.value === true;
  const misused = answer.threw && "the second argument is a class";
  const details = () => [
    detail("value", show(value)),
    ...(misused ? [] : explainer().describeClasses(value, Class)),
  ];
  return reportCall(check_instance, [value], held, { details, misused }) && held;
}
