// Checks that code throws or rejects.

import { type Detail, detail } from "../protocol/failure.ts";
import { type Check, explainer } from "../runtime/explainer.ts";
import type { Api } from "../runtime/failures.ts";
import { show } from "../runtime/show-value.ts";
import type { ExpectedError } from "../runtime/types.ts";
import { attempt, type Ending, settled } from "../system/attempt.ts";
import { util } from "../system/node.ts";
import { captureStack, type Stack } from "../system/stack.ts";
import { isPromise } from "../system/value-types.ts";
import { reportCall, tracked } from "./report.ts";
import { matches } from "./rich.ts";

/** Whether a check holds, or why it does not. */
type Verdict = Pick<Check, "details" | "misused"> & { held?: boolean };

/** Whether a function is made to be called with `new`: a class, or an old-style kind of error. */
export function isClass(expected: object): boolean {
  return (
    expected === Error ||
    Reflect.get(expected, "prototype") instanceof Error ||
    Object.getOwnPropertyDescriptor(expected, "prototype")?.writable === false
  );
}

function isExpected(error: unknown, expected: ExpectedError): boolean {
  if (typeof expected !== "function") {
    const message = Reflect.get(Object(error), "message");
    if (typeof message === "string" && matches(message, expected)) return true;
    return (
      (typeof expected !== "string" || message === undefined) && matches(String(error), expected)
    );
  }
  if (isClass(expected)) return error instanceof expected;
  if (expected.prototype && error instanceof expected) return true;
  // Only `true` will do: an old-style constructor or an async function returns something truthy.
  return (expected as (error: unknown) => unknown)(error) === true;
}

function judge(ending: Ending, expected: ExpectedError | undefined, verb: string): Verdict {
  const valid = ["undefined", "string", "function"].includes(typeof expected);
  if (!valid && !util.types.isRegExp(expected)) {
    return {
      misused: "the expected error is a class, a RegExp, part of the message or a predicate",
    };
  }
  if (!ending.threw) return { details: () => [detail("note", `it ${verb} ${show(ending.value)}`)] };
  const match = attempt(() => expected === undefined || isExpected(ending.error, expected));
  const details = (): Detail[] => explainer().describeWrongError(ending.error, expected, match);
  return { held: !match.threw && match.value, details };
}

function finish(api: Api, { held = false, ...why }: Verdict, stack?: Stack): boolean {
  // Not `api.name`, which a user's bundler may change.
  const operator = api === check_throws ? "check_throws" : "check_rejects";
  const standIn = (): string => `${operator}(...)`;
  return reportCall(api, [], held, { stack, operator, standIn, ...why });
}

/** Checks that `code` throws: anything, or an error that fits `expected`. */
export function check_throws(code: () => unknown, expected?: ExpectedError): boolean {
  if (typeof code !== "function") {
    return finish(check_throws, { misused: "pass a function: check_throws(() => parse(text))" });
  }
  const ending = attempt(code);
  if (!ending.threw && isPromise(ending.value)) {
    settled(ending.value);
    return finish(check_throws, { misused: "the function is async; use await check_rejects(...)" });
  }
  return finish(check_throws, judge(ending, expected, "did not throw, but returned"));
}

/** Checks that a promise, or the one that a function returns, rejects. Await this check. */
export function check_rejects(
  subject: PromiseLike<unknown> | (() => PromiseLike<unknown>),
  expected?: ExpectedError,
): Promise<boolean> {
  // Once the promise has settled, the caller's frames are gone.
  const stack = captureStack(check_rejects);
  const start: Ending =
    typeof subject === "function" ? attempt(subject) : { threw: false, value: subject };
  const conclude = (verdict: Verdict): boolean => finish(check_rejects, verdict, stack);
  if (!start.threw && isPromise(start.value)) {
    return tracked(stack, settled(start.value), (ending) =>
      conclude(judge(ending, expected, "did not reject, but resolved with")),
    );
  }
  if (!start.threw) {
    return Promise.resolve(conclude({ misused: "pass a promise, or a function that returns one" }));
  }
  const details = (): Detail[] => [
    detail("note", "it threw before it returned a promise; check_throws checks for that"),
    detail("threw", show(start.error)),
  ];
  return Promise.resolve(conclude({ details }));
}
