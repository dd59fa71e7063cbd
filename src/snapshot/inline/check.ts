import { detail } from "../../protocol/failure.ts";
import type { Call } from "../../runtime/explainer.ts";
import type { Scope } from "../../runtime/scope.ts";
import { show } from "../../runtime/show-value.ts";
import { attempt } from "../../system/attempt.ts";
import { captureStack } from "../../system/stack.ts";
import { change, conclude, type Mismatch, refusal, unstorable, updateHint } from "../outcome.ts";
import { isInTodo, mayUpdate } from "../updating.ts";
import { inlineText, textInLiteral } from "./literal.ts";
import { noteCall } from "./update.ts";

const NOT_TEXT =
  "the second argument is the value's text, which --update writes; check_eq compares two values";

function compare(scope: Scope, value: unknown, expected: unknown): Mismatch | undefined {
  if (expected !== undefined && typeof expected !== "string") return refusal(NOT_TEXT);
  const text = attempt(() => inlineText(value));
  if (text.threw) return unstorable(text.error);
  const stored = expected === undefined ? undefined : textInLiteral(expected);
  let hint = updateHint(stored);
  if (mayUpdate() && !isInTodo(scope)) {
    const problem = noteCall(captureStack(check_inline, 1)[0], text.value, text.value === stored);
    if (!problem) return undefined;
    hint = `not written: ${problem}`;
  } else if (text.value === stored) return undefined;
  return { details: () => [change(value, stored, text.value), detail("hint", hint)] };
}

/** The diff shows the literal, so the check's text leaves it out. */
function quotation({ args }: Call): string | undefined {
  return args[0] && `check_inline(${args[0]}${args.length > 1 ? ", ..." : ""})`;
}

/**
 * Checks `value` against a snapshot in the call itself. Write `check_inline(value)`, and `--update`
 * adds the literal; without one the check fails.
 */
export function check_inline(value: unknown, expected?: string): boolean {
  const standIn = (): string => `check_inline(${show(value)})`;
  return conclude(check_inline, { quotation, standIn }, (scope) => compare(scope, value, expected));
}
