// Makes another library's assertions count as checks.

import { markReported, reportOf } from "../protocol/reported.ts";
import { test_when_finished } from "../runtime/fixtures.ts";
import { labelled } from "../runtime/show-value.ts";
import { currentScope, Result, type Test } from "../runtime/state.ts";
import { attempt, type Ending, settled } from "../system/attempt.ts";
import { tryPart } from "../system/parts.ts";
import { captureStack, type Stack } from "../system/stack.ts";
import { isObject, isPromise } from "../system/value-types.ts";
import { counted, report, tracked } from "./report.ts";

type Method = (...args: unknown[]) => unknown;

/** How far an assertion such as `expect(a).not.toBe(b)` has come. */
export interface Chain {
  /** The call of `expect`. Without it, we are still at the library itself. */
  head?: Stack;
  /** The names that followed. */
  path: string[];
  /** It is of chai or jest: it fails only by throwing, and is not over until a matcher is called. */
  hasMatchers?: boolean;
}

/** Members that assert nothing: private ones, those of any function or promise, and chai's set-up. */
const INERT = /^(_.*|call|apply|bind|prototype|then|catch|use|config)$/;
/** A member of the library itself with such a name is a class. Further on, it may be chai's `NaN`. */
const CLASS_NAME = /^[A-Z]/;
/** chai asserts when a property is read, unless it is one of these. */
const CHAI_WORDS =
  /^(to|be|been|is|that|which|and|has|have|with|at|of|same|but|does|still|also|not|deep|nested|own|ordered|any|all|itself|eventually|always|resolves|rejects)$/;

/** For `expect.assertions`. */
const assertionsMade = new WeakMap<Test, number>();

/** The calls of `expect` that no matcher has followed yet. */
const unfinished = new WeakMap<Test, Set<Stack>>();

/** Fails the test at its end unless a matcher follows, as none does in `expect(x).toBeNull;`. */
function awaitMatcher(head: Stack): void {
  const test = currentScope()?.test;
  if (test?.phase !== "running") return;
  const known = unfinished.get(test);
  const heads = known ?? new Set<Stack>();
  unfinished.set(test, heads.add(head));
  if (known) return;
  test_when_finished(() => {
    // After a failure, it may have been a matcher's argument that threw.
    if (test.result !== Result.pass) return;
    const note = labelled("note", "no matcher was called, so this asserts nothing");
    for (const stack of heads)
      report(
        { stack, quotation: "chain", standIn: () => "expect(...)", details: () => [note] },
        false,
      );
  });
}

/** Records how an assertion ended. One that threw throws on, as the code after it relies on that. */
function conclude(ending: Ending, chain: Chain, stack: () => Stack): void {
  const test = currentScope()?.test;
  if (test) assertionsMade.set(test, (assertionsMade.get(test) ?? 0) + 1);
  const held = !ending.threw && (ending.value !== false || chain.hasMatchers === true);
  if (held && counted()) return;
  const error = ending.threw ? Object(ending.error) : {};
  // It may have failed in a callback of this assertion.
  if (!test || reportOf(error)?.test !== test) {
    const frames = stack();
    report(
      {
        stack: frames,
        standIn: () => tryPart("details")?.quoteAssertion(frames, chain) ?? chain.path.join("."),
        details: () => tryPart("details")?.describeAssertion(ending, chain) ?? [String(error)],
      },
      held,
    );
  }
  if (!ending.threw) return;
  markReported(error, test);
  throw ending.error;
}

/** The promise to give for an async assertion, which its test must await. */
function follow(promise: PromiseLike<unknown>, chain: Chain, stack: Stack): Promise<unknown> {
  const outcome = tracked(stack, settled(promise), (ending) => {
    conclude(ending, chain, () => stack);
    return true;
  }).then(() => promise);
  // Its failure has been reported, whether or not anybody waits for it.
  outcome.catch(() => {});
  return outcome;
}

/** Judges what a call or a property gave, and gives what the user is to get. */
function finish(ending: Ending, chain: Chain, trap: Method): unknown {
  const value = ending.threw ? undefined : ending.value;
  // An assertion about an error may give it; any other object is an assertion that may go on.
  const goesOn = isObject(value) && !(value instanceof Error);
  const test = currentScope()?.test;
  if (test && chain.head) unfinished.get(test)?.delete(chain.head);
  if (isPromise(value)) {
    const outcome = follow(value, chain, captureStack(trap));
    if (!("__flags" in value)) return outcome;
  } else if (goesOn && !chain.head) {
    const head = captureStack(trap, 1);
    const hasMatchers = "toBe" in value || "__flags" in value;
    if (hasMatchers) awaitMatcher(head);
    return wrap(value, { head, path: [], hasMatchers });
  } else {
    conclude(ending, chain, () => captureStack(trap));
  }
  return goesOn ? wrap(value, chain) : value;
}

/** `expect.assertions` and `expect.hasAssertions`, which a test runner has to enforce. */
function expectAssertions(wanted?: number): void {
  const [test, stack] = [currentScope()?.test, captureStack(expectAssertions)];
  test_when_finished(() => {
    const made = (test && assertionsMade.get(test)) ?? 0;
    if (wanted === undefined ? made > 0 : made === wanted) return;
    const note = labelled("note", `the test made ${made}`);
    report(
      { stack, quotation: "call", standIn: () => `assertions(${wanted})`, details: () => [note] },
      false,
    );
  });
}

function isInert(key: string, { head }: Chain): boolean {
  return INERT.test(key) || key in Object.prototype || (!head && CLASS_NAME.test(key));
}

function wrap<Target extends object>(target: Target, chain: Chain, owner?: object): Target {
  function get(_: object, key: string | symbol): unknown {
    if (typeof key === "symbol" || isInert(key, chain)) return Reflect.get(target, key);
    // The members of jest's `expect` set it up or make matchers.
    if (!chain.head && "extend" in target && !/^(soft|poll|unreachable)$/.test(key))
      return /^(a|hasA)ssertions$/.test(key) ? expectAssertions : Reflect.get(target, key);
    const next = { ...chain, path: [...chain.path, key] };
    const ending = attempt(() => Reflect.get(target, key));
    const value = ending.threw ? undefined : ending.value;
    if (ending.threw || (isObject(value) && "__flags" in target && !CHAI_WORDS.test(key)))
      return finish(ending, next, get as Method);
    // Each matcher must be called, also one that follows another, as in `.a("number").and.equal`.
    if (chain.head && chain.hasMatchers && typeof value === "function") awaitMatcher(chain.head);
    return Object(value) === value ? wrap(value as object, next, target) : value;
  }
  function apply(_: object, self: unknown, args: unknown[]): unknown {
    const ending = attempt(() => Reflect.apply(target as Method, owner ?? self, args));
    // Each call of chai's `assert` is whole, though some give an object.
    if (!owner || !("isOk" in owner)) return finish(ending, chain, apply as Method);
    if (!ending.threw && isPromise(ending.value))
      return follow(ending.value, chain, captureStack(apply as Method));
    conclude(ending, chain, () => captureStack(apply as Method));
    return ending.threw ? undefined : ending.value;
  }
  // A proxy may not change what a frozen object gives, so it then stands on a copy.
  const copy = (): object =>
    typeof target === "function" ? (target as Method).bind(owner) : { ...target };
  return new Proxy(Object.isFrozen(target) ? copy() : target, { get, apply }) as Target;
}

/** A stand-in for a library, through which each assertion is a check. */
export function wrapLibrary(library: object): object {
  return wrap(library, { path: [] });
}
