// The base of every check: charges an outcome to the right test, and words a failure.

import { type Failure, failureText } from "../protocol/failure.ts";
import { failFile, failTest, isForgotten, nameOf, strayHints } from "../runtime/failures.ts";
import { mustAwait } from "../runtime/guards/unawaited.ts";
import { locate, positionOf, userLocations } from "../runtime/location.ts";
import { note } from "../runtime/output.ts";
import { labelled } from "../runtime/show-value.ts";
import { type Quotation, quoteCall } from "../runtime/source-text.ts";
import { currentFile, currentScope, Result, raise, type Scope } from "../runtime/state.ts";
import { tryPart } from "../system/parts.ts";
import type { Stack } from "../system/stack.ts";

/** A check, as far as a message needs it. Nothing here is computed for a check that passes. */
export interface Check {
  /** The frames from the check's caller outwards. */
  stack: Stack;
  /** A location that the user gave, in place of the stack's. */
  location?: string;
  quotation?: Quotation;
  /** The text when the source cannot be read. */
  standIn: () => string;
  /** What to print under a failure. */
  details?: () => string[];
  /** The check was used wrongly, which no TEST_TODO excuses. */
  misused?: boolean;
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

function failureOf(check: Check, scope: Scope | undefined): Failure {
  const block = scope?.test.kind === "block" ? scope.test.site?.[0] : undefined;
  const [first, ...callers] = userLocations(check.stack, block);
  const location = check.location ?? first ?? locate(check.stack);
  const text = textOf(check);
  const lines = [
    ...(check.details?.() ?? []),
    ...(text.includes("\ufffd") ? (tryPart("details")?.encodingNote(check.stack[0]) ?? []) : []),
    ...callers.map((caller) => labelled("from", caller)),
  ];
  return { message: `check "${text}" failed at ${location}`, lines, place: location };
}

/** Records any check's outcome, and returns what the check is to return. */
export function report(check: Check, held: boolean): boolean {
  const scope = currentScope();
  const location = (): string => check.location ?? locate(check.stack);
  const { stopped } = currentFile();
  if (stopped === "skip" || stopped === "bail") return true;
  if (!scope) {
    failFile({
      message: `BUG: check outside of test at ${location()}`,
      lines: strayHints(),
      place: location(),
    });
    return false;
  }
  const { test, collector } = scope;
  if (isForgotten(test)) return held;
  if (test.result === Result.skip) {
    note(test, `skipping check '${textOf(check)}' at ${location()}`);
    return true;
  }
  if (test.phase === "ended") {
    const lines = held ? [] : [failureText(failureOf(check, scope))];
    failFile({
      message: `BUG: check after ${nameOf(test)} ended at ${location()}`,
      lines: [...lines, ...strayHints(test)],
      place: location(),
    });
    return false;
  }
  if (held) return counted();
  if (collector?.open && !check.misused) {
    collector.checks++;
    collector.failed = true;
    collector.lines?.push(labelled("where", textOf(check)), ...(check.details?.() ?? []));
  } else {
    failTest(test, failureOf(check, scope));
  }
  return false;
}

/** Quotes the first `count` arguments with `between` between them, if the call has just those. */
export function argumentsAround(between: string, count: 2 | 3): Quotation {
  return ({ args }) => (args.length === count ? `${args[0]} ${between} ${args.at(-1)}` : undefined);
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
