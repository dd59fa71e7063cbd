// Turns the way in which a wrapped assertion ended, or never did, into a check.

import { note } from "../../core/file.ts";
import { Result, type Test } from "../../core/records.ts";
import { detail } from "../../protocol/failure.ts";
import { type Check, explainer } from "../../runtime/explainer.ts";
import { reported } from "../../runtime/failures.ts";
import { test_when_finished } from "../../runtime/fixtures/clean-ups.ts";
import { positionOf } from "../../runtime/location.ts";
import { currentScope } from "../../runtime/scope.ts";
import { attempt, type Ending, settled, unlessThrown } from "../../system/attempt.ts";
import { ensure } from "../../system/maps.ts";
import { captureStack, type Stack } from "../../system/stack.ts";
import { counted, report, tracked } from "../report.ts";

const CAUGHT =
  "   hint: a wrapped assertion fails its test even if its error is caught; to allow that, wrap what catches it too, as in as_checks(waitFor)";

/** A call of a library, with the calls that follow it, as in `expect(a).not.toBe(b)`. */
export class Assertion {
  readonly test: Test | undefined = currentScope()?.test;
  /** The assertion in whose callback this one was made. */
  readonly outer: Assertion | undefined = running.getStore();
  /** How many of its calls have not ended. */
  open = 0;
  /** The first call, if that gave an object to go on with. */
  head?: Stack;
  /** It is of chai or `expect`: it fails only by throwing, and is not over until a matcher is called. */
  hasMatchers = false;

  /** Before Node 24 every promise carries the running assertion, and would show it when printed. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return "<test>";
  }
}

/** One call of an assertion, or one read of a property. */
export interface Step {
  assertion: Assertion;
  /** The names that led here, from the library or from the assertion's first call. */
  path: string[];
  args?: unknown[];
  /** It counts for `expect.assertions`. */
  isTallied?: boolean;
  /** It is a call of chai's `assert`, whose value says nothing. */
  isWhole?: boolean;
}

/** What is kept of a test's wrapped assertions. */
interface Ledger {
  tally: number;
  /** The checks that fail at the test's end, unless something finishes them. */
  unfinished?: Map<object, Check>;
  hasFailed?: boolean;
}

const { AsyncLocalStorage } = process.getBuiltinModule("node:async_hooks");
const running = new AsyncLocalStorage<Assertion>();
/** A test may take the global away, to stand for an older engine. */
const RealMap = Map;
const ledgers = new WeakMap<object, Ledger>();
/** By its error, an assertion that was left to the wrapped call around it. */
const excused = new WeakMap<object, Check>();

/** Outside a test, each assertion is on its own. */
function ledgerOf(assertion: Assertion): Ledger {
  const owner = currentScope()?.test ?? assertion.test ?? assertion;
  return ensure(ledgers, owner, () => ({ tally: 0 }));
}

/** Runs a library's code. Wrapped assertions that throw in there are this one's business. */
export function within(assertion: Assertion, code: () => unknown): Ending {
  assertion.open++;
  const ending = running.run(assertion, attempt, code);
  assertion.open--;
  return ending;
}

function isInsideCall(test: Test | undefined): boolean {
  for (let outer = running.getStore(); outer; outer = outer.outer)
    if (outer.open > 0 && outer.test === test) return true;
  return false;
}

/** The user's text of a whole assertion, from `expect` or `assert` to its last link. */
function quote(stack: Stack, { assertion, path }: Step): string {
  const [fromHead, fromEnd] = [assertion.head, stack].map((frames) =>
    unlessThrown(() => explainer().quoteCall(positionOf(frames?.[0]), "chain")),
  );
  // What `expect` gave may have been kept in a variable.
  const text = fromHead?.includes(`.${path.at(-1)}`) ? fromHead : fromEnd;
  return text ?? (path.join(".") || "assert");
}

/** Explains, at its end, why a test has failed whose body never saw the error. */
function hintIfCaught(error: object, assertion: Assertion): void {
  const [scope, ledger] = [currentScope(), ledgerOf(assertion)];
  if (ledger.hasFailed || scope?.test.phase !== "running" || scope.collector) return;
  ledger.hasFailed = true;
  test_when_finished(() => {
    if (!reported.get(error)?.arrived && scope.test.result === Result.fail)
      note(scope.test, CAUGHT);
  });
}

/** Records how a step ended. Says whether that is settled, or its error is left to a call around it. */
export function conclude(ending: Ending, step: Step, stack: () => Stack): boolean {
  const { assertion, path, args = [] } = step;
  const test = currentScope()?.test;
  if (step.isTallied) ledgerOf(assertion).tally++;
  const held = !ending.threw && (ending.value !== false || assertion.hasMatchers || !!step.isWhole);
  // A set-up may assert too, though no test can count it.
  if (held && (!test || counted())) return true;
  const error = Object(ending.threw && ending.error);
  const known = reported.get(error);
  if (known && known.test === test) return true;
  const frames = stack();
  const check = excused.get(error) ?? {
    stack: frames,
    standIn: () => quote(frames, step),
    operator: path.at(-1),
    details: () =>
      ending.threw
        ? explainer().describeAssertion(ending.error, path, args)
        : [detail("note", "it returned false")],
  };
  if (ending.threw && isInsideCall(test)) {
    excused.set(error, check);
    return false;
  }
  excused.delete(error);
  report(held, check);
  if (ending.threw) {
    reported.set(error, { test });
    hintIfCaught(error, assertion);
  }
  return true;
}

/** The promise to give for an async step, which its test must await. */
export function follow(thenable: PromiseLike<unknown>, step: Step, stack: Stack): Promise<unknown> {
  const { assertion } = step;
  const promise = running.run(assertion, () => new Promise((...ends) => thenable.then(...ends)));
  assertion.open++;
  const ended = settled(promise).finally(() => assertion.open--);
  let isSettled = true;
  const outcome: Promise<unknown> = tracked(stack, ended, (ending) => {
    isSettled = conclude(ending, step, () => stack);
    return true;
  }).then(() => {
    // A failure that was reported is no stray rejection, whether or not anybody waits for it.
    if (isSettled) outcome.catch(() => {});
    return promise;
  });
  return outcome;
}

/** Fails the test at its end, with this note, unless `markFinished` is called for `key`. */
export function markUnfinished(assertion: Assertion, key: object, stack: Stack, why: string): void {
  const test = currentScope()?.test;
  if (test?.phase === "ended") return;
  const ledger = ledgerOf(assertion);
  if (!ledger.unfinished) {
    const unfinished = new RealMap<object, Check>();
    ledger.unfinished = unfinished;
    test_when_finished(() => {
      ledger.unfinished = undefined;
      // After a failure, it may have been a matcher's argument that threw.
      if (test?.result === Result.fail || test?.result === Result.skip) return;
      for (const [key, check] of unfinished) {
        // Where no matcher at all was called, the test is told that it has no checks.
        if (test?.result !== Result.none || test.cleanups?.length || !(key instanceof Assertion))
          report(false, check);
      }
    });
  }
  const details = () => [detail("note", why)];
  ledger.unfinished.set(key, { stack, quotation: "chain", standIn: () => "expect(...)", details });
}

/** Takes back `markUnfinished`. */
export function markFinished(assertion: Assertion, key: object): void {
  for (const owner of [currentScope()?.test, assertion.test, assertion])
    if (owner) ledgers.get(owner)?.unfinished?.delete(key);
}

/** `expect.assertions` and `expect.hasAssertions`, which a test runner has to enforce. */
export function expectAssertions(wanted?: number): void {
  const [ledger, stack] = [ledgerOf(new Assertion()), captureStack(expectAssertions)];
  test_when_finished(() => {
    if (wanted === undefined ? ledger.tally > 0 : ledger.tally === wanted) return;
    const details = () => [detail("note", `the test made ${ledger.tally}`)];
    report(false, { stack, quotation: "call", standIn: () => `assertions(${wanted})`, details });
  });
}
