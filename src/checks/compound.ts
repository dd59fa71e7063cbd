// Checks made of other checks: TEST_TODO and users' own.

import { note } from "../core/file.ts";
import { Result } from "../core/records.ts";
import { failTest, failureAt, raise } from "../core/tests.ts";
import { type Detail, detailText } from "../protocol/failure.ts";
import { type Check, explainer } from "../runtime/explainer.ts";
import { type Api, misuse, reported } from "../runtime/failures.ts";
import { locate } from "../runtime/location.ts";
import { type Collector, currentScope, Scope, scopes } from "../runtime/scope.ts";
import { show } from "../runtime/show-value.ts";
import type { Outcome } from "../runtime/types.ts";
import { attempt, type Ending, settled } from "../system/attempt.ts";
import { captureStack, type Stack } from "../system/stack.ts";
import { oneLine } from "../system/text.ts";
import { isPromise } from "../system/value-types.ts";
import { conditionHint } from "./basic.ts";
import { checkText, counted, report, reportCall, tracked } from "./report.ts";

/**
 * Runs `code` with the failures of its checks collected rather than reported, then asks `judge`.
 * An async `code` makes this an async check, which its test must await.
 */
function collect(
  api: Api,
  code: () => unknown,
  lines: Collector["lines"],
  judge: (ending: Ending, collector: Collector, stack?: Stack) => boolean,
): boolean | Promise<boolean> {
  const test = currentScope()?.test;
  const collector: Collector = { open: true, checks: 0, failed: false, lines };
  const finish = (ending: Ending, stack?: Stack): boolean => {
    collector.open = false;
    return judge(ending, collector, stack);
  };
  const ending = attempt(test ? () => scopes.run(new Scope(test, collector), code) : code);
  if (ending.threw || !isPromise(ending.value)) return finish(ending);
  const stack = captureStack(api);
  return tracked(stack, settled(ending.value), (last) => finish(last, stack));
}

/**
 * Marks a known breakage inside a test. While `code` fails, the test is a todo; once it passes,
 * the test fails, so that the mark gets removed.
 *
 *     TEST_TODO(() => check(!text.endsWith("-")));
 */
export function TEST_TODO<Returned>(code: () => Returned): Outcome<Returned>;
export function TEST_TODO(code: () => unknown): boolean | Promise<boolean> {
  if (typeof code !== "function") {
    return misuse(TEST_TODO, "TEST_TODO needs a function", "TEST_TODO(() => check(...))");
  }
  return collect(TEST_TODO, code, undefined, (ending, collector, stack) => {
    const test = currentScope()?.test;
    const broken = collector.failed || ending.threw || ending.value === false;
    if (test?.result === Result.skip) return true;
    if (broken && test && test.phase !== "ended") {
      raise(test, Result.todo);
      return true;
    }
    const call: Check = {
      stack: stack ?? captureStack(TEST_TODO),
      quotation: ({ args }) =>
        args.length === 1 ? args[0]?.replace(/^(async\s*)?\(\s*\)[^=]*=>\s*/, "") : undefined,
      standIn: () => show(code),
    };
    if (!test || test.phase === "ended") return report(true, call);
    failTest(test, failureAt(`todo check '${checkText(call)}' succeeded`, call.stack));
    return false;
  });
}

/**
 * Makes a check of your own, whose failure is placed at, and quotes, its caller. It fails when
 * `body` returns something falsy, throws, or makes a check that fails.
 *
 *     const check_even = define_check((n: number) => n % 2 === 0);
 */
export function define_check<Args extends unknown[], Returned>(
  body: (...args: Args) => Returned,
): (...args: Args) => Outcome<Returned>;
export function define_check(body: (...args: unknown[]) => unknown): Api {
  return function custom(...args: unknown[]): boolean | Promise<boolean> {
    const lines: Detail[] = [];
    const code = (): unknown => body(...args);
    return collect(custom, code, lines, (ending, collector, stack) => {
      const answer = ending.threw ? false : ending.value;
      const silent = answer === undefined && collector.checks === 0;
      const hint = silent
        ? "a custom check returns a boolean or makes checks"
        : conditionHint(answer);
      const held = !collector.failed && !hint && (answer === undefined || Boolean(answer));
      if (held && lines.length > 0) note(currentScope()?.test, lines.map(detailText).join("\n"));
      // The lines already hold an assertion that failed through as_checks.
      const threw = ending.threw && !(collector.failed && reported.has(Object(ending.error)));
      return reportCall(custom, args, held, {
        stack,
        standIn: () => `${body.name || "check"}(${args.map((arg) => show(arg)).join(", ")})`,
        operator: body.name || undefined,
        details: () => [...lines, ...(threw ? explainer().thrownDetails(ending.error) : [])],
        misused: hint,
      });
    });
  };
}

/** The caller's own `path:line`, for `test_assert`. */
export function TEST_LOCATION(): string {
  return locate(captureStack(TEST_LOCATION, 1));
}

/** The base of a custom check: records `ok`, and on failure prints `text` and `location`. */
export function test_assert(location: string, text: string, ok: boolean): boolean {
  const hint = conditionHint(ok);
  const held = !hint && Boolean(ok);
  if (held && counted()) return true;
  return report(held, {
    stack: [],
    location: oneLine(String(location)),
    standIn: () => oneLine(String(text)),
    misused: hint,
  });
}
