import { causeOf, UsageError } from "./errors.ts";

/** What `code` gives. If it throws, the call is refused with `refusal` and the cause. */
export function orRefuse<Value>(refusal: string, code: () => Value): Value {
  try {
    return code();
  } catch (error) {
    throw new UsageError(`${refusal}: ${causeOf(error)}`);
  }
}
