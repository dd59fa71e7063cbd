// The base of every check: charges an outcome to the right test, and words a failure.

import { failFile, note } from "../core/file.ts";
import { currentFile, Result } from "../core/records.ts";
import { failTest, raise } from "../core/tests.ts";
import { type Detail, detail, type Failure, failureText } from "../protocol/failure.ts";
import { explainer } from "../runtime/explainer.ts";
import type { Api } from "../runtime/failures.ts";
import { isForgotten, misuse, nameOf, strayCheckHints } from "../runtime/failures.ts";
import { mustAwait } from "../runtime/guards/unawaited.ts";
import { locate, positionOf, userLocations } from "../runtime/location.ts";
import { currentScope, type Scope } from "../runtime/scope.ts";
import { operands, show } from "../runtime/show-value.ts";
import { type Quotation, quoteCall } from "../runtime/source-text.ts";
import { captureStack, type Stack } from "../system/stack.ts";

/** A check, as far as a message needs it. Nothing here is computed for a check that passes. */
export interface Check {
  /** The frames from the check's caller outwards. */
  stack: Stack;
  /** A location that the user gave, in place of the stack's. */
  location?: string;
  quotation?: Quotation;
  /** The text when the source cannot be read. */
  standIn: () => string;
  operator?: string;
  /** What to print under a failure. */
  details?: () => Detail[];
  /** The check was used wrongly, which no TEST_TODO excuses. A text is the hint to print. */
  misused?: boolean | string;
}

/** Counts a check that held, in the common case where nothing needs saying. */
export function counted(): boolean {
  const scope = currentScope();
  if (!scope || scope.test.phase === "ended" || scope.test.result === Result.skip) return false;
  raise(scope.test, Result.pass);
  if (scope.collector) scope.collector.checks++;
  return true;
}

/** The check's text: the user's own if it can be read. */
export function textOf(check: Check): string {
  const { quotation, stack } = check;
  return (quotation && quoteCall(positionOf(stack[0]), quotation)) ?? check.standIn();
}

function detailsOf({ details, misused }: Check): Detail[] {
  const hints = typeof misused === "string" ? [detail("hint", misused)] : [];
  return [...(details?.() ?? []), ...hints];
}

function failureOf(check: Check, { test }: Scope): Failure {
  const block = test.kind === "block" ? test.site?.[0] : undefined;
  const [first, ...stack] = userLocations(check.stack, block);
  const place = check.location ?? first ?? locate(check.stack);
  const text = textOf(check);
  const details = detailsOf(check);
  if (text.includes("\ufffd")) details.push(...(explainer()?.encodingNote(check.stack[0]) ?? []));
  const message = `check "${text}" failed at ${place}`;
  return { message, place, operator: check.operator, details, stack };
}

/** Fails the file for a check that no running test can take. */
function reportStray(check: Check, when: string, more: Partial<Failure>): false {
  const place = check.location ?? locate(check.stack);
  failFile({ message: `BUG: check ${when} at ${place}`, place, ...more });
  return false;
}

/** Records any check's outcome, and returns what the check is to return. */
export function report(held: boolean, check: Check): boolean {
  const scope = currentScope();
  const { stopped } = currentFile();
  if (stopped === "skip" || stopped === "bail") return true;
  if (!scope) return reportStray(check, "outside of test", { hints: strayCheckHints() });
  const { test, collector } = scope;
  if (isForgotten(test)) return held;
  if (test.result === Result.skip) {
    note(test, `skipping check '${textOf(check)}' at ${check.location ?? locate(check.stack)}`);
    return true;
  }
  if (test.phase === "ended") {
    const details = held ? [] : [detail("", failureText(failureOf(check, scope)))];
    const hints = strayCheckHints(test);
    return reportStray(check, `after ${nameOf(test)} ended`, { details, hints });
  }
  if (held) return counted();
  if (collector?.open && !check.misused) {
    collector.checks++;
    collector.failed = true;
    collector.lines?.push(detail("where", textOf(check)), ...detailsOf(check));
  } else {
    failTest(test, failureOf(check, scope));
  }
  return false;
}

/** Reports a check that is quoted as the call of `api`. `args` are shown if that cannot be read. */
export function reportCall(
  api: Api,
  args: unknown[],
  held: boolean,
  why: Pick<Check, "details" | "misused">,
): boolean {
  const standIn = (): string => `${api.name}(${args.map((arg) => show(arg)).join(", ")})`;
  const stack = captureStack(api);
  return report(held, { stack, quotation: "call", standIn, operator: api.name, ...why });
}

/** Quotes the first `count` arguments with `between` between them, if the call has just those. */
export function argumentsAround(between: string, count: 2 | 3): Quotation {
  return ({ args }) => (args.length === count ? `${args[0]} ${between} ${args.at(-1)}` : undefined);
}

/** Reports a check whose text is `a == b`. */
export function reportEquality(
  api: Api,
  [a, b]: [unknown, unknown],
  held: boolean,
  details?: () => Detail[] | undefined,
): boolean {
  return report(held, {
    stack: captureStack(api),
    quotation: argumentsAround("==", 2),
    standIn: () => `${show(a)} == ${show(b)}`,
    operator: "==",
    details: () => details?.() ?? operands(show(a), show(b)),
  });
}

/** Reports a check of two values that got fewer. It would pass whenever the first is undefined. */
export function lacksSide(api: Api): false {
  return misuse(captureStack(api), `${api.name} needs two values`);
}

/**
 * Follows an async check. If its test ends first, the check was not awaited: the test has failed
 * for that, and `finish` is not called.
 */
export async function tracked<Value>(
  stack: Stack,
  work: PromiseLike<Value>,
  finish: (value: Value) => boolean,
): Promise<boolean> {
  const test = currentScope()?.test;
  const isInTime = test && test.phase !== "ended" ? mustAwait(test, stack) : () => true;
  const value = await work;
  return isInTime() && finish(value);
}
