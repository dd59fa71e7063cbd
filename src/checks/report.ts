// The base of every check: charges an outcome to the right test.
import { failFile, note } from "../core/file.ts";
import { currentFile, Result } from "../core/records.ts";
import { failTest, raise } from "../core/tests.ts";
import { type Check, explained, explainer, type Quotation } from "../runtime/explainer.ts";
import { type Api, misuse } from "../runtime/failures.ts";
import { locate } from "../runtime/location.ts";
import { isForgotten } from "../runtime/owners.ts";
import { currentScope } from "../runtime/scope.ts";
import { show } from "../runtime/show-value.ts";
import { unlessThrown } from "../system/attempt.ts";
import { captureStack, type Stack } from "../system/stack.ts";

/** Counts a check that held, in the common case where nothing needs saying. */
export function counted(): boolean {
  const scope = currentScope();
  if (!scope || scope.test.phase === "ended" || scope.test.result === Result.skip) return false;
  raise(scope.test, Result.pass);
  if (scope.collector) scope.collector.checks++;
  return true;
}

/** A check's text, even where the explainer cannot be loaded. */
export function checkText(check: Check): string {
  return unlessThrown(() => explainer().textOf(check)) ?? check.standIn();
}

/** Records any check's outcome, and returns what the check is to return. */
export function report(held: boolean, check: Check): boolean {
  const { test, collector } = currentScope() ?? {};
  const { stopped } = currentFile();
  if (stopped === "skip" || stopped === "bail") return true;
  if (test && isForgotten(test)) return held;
  const place = (): string => check.location ?? locate(check.stack);
  if (test?.result === Result.skip) {
    note(test, `skipping check '${checkText(check)}' at ${place()}`);
    return true;
  }
  const plain = (): string => `check "${check.standIn()}" failed at ${place()}`;
  if (!test || test.phase === "ended") {
    failFile(explained(({ strayFailure }) => strayFailure(check, held, test), plain));
  } else if (held) {
    return counted();
  } else if (collector?.open && !check.misused) {
    collector.checks++;
    collector.failed = true;
    collector.lines?.push(...(unlessThrown(() => explainer().innerLines(check)) ?? []));
  } else {
    const failure = explained(({ checkFailure }) => checkFailure(check, test), plain);
    failTest(test, failure);
  }
  return false;
}

/** The same for the running call of `api`, quoted whole or shown by `args`, unless `more` says otherwise. */
export function reportCall(
  api: Api,
  args: unknown[],
  held: boolean,
  more: Partial<Check>,
): boolean {
  if (held && counted()) return true;
  const standIn = (): string => `${api.name}(${args.map((arg) => show(arg)).join(", ")})`;
  const { stack = captureStack(api) } = more;
  return report(held, { quotation: "call", standIn, operator: api.name, ...more, stack });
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
  details: Check["details"],
): boolean {
  if (held && counted()) return true;
  const quotation = argumentsAround("==", 2);
  const standIn = (): string => `${show(a)} == ${show(b)}`;
  return report(held, { stack: captureStack(api), quotation, standIn, operator: "==", details });
}

/** Reports a check of two values that got fewer. It would pass whenever the first is undefined. */
export function lacksSide(api: Api): false {
  return misuse(api, `${api.name} needs two values`);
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
  if (!test || test.phase === "ended") return finish(await work);
  test.unawaited = (test.unawaited ?? new Set()).add(stack);
  const value = await work;
  return Boolean(test.unawaited?.delete(stack)) && finish(value);
}
