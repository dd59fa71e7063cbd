// The proxies that stand in for a library and for its assertions, and see each call and each read.

import type { Ending } from "../../system/attempt.ts";
import { util } from "../../system/node.ts";
import { captureStack, type Stack } from "../../system/stack.ts";
import { isError, isObject, isPromise } from "../../system/value-types.ts";
import { isClass } from "../errors.ts";
import { isNode } from "../values/content.ts";
import {
  assertsWhenRead,
  isChaiAssert,
  isChaiAssertion,
  isExpect,
  isJestAssertion,
  isSetUp,
} from "./known.ts";
import {
  Assertion,
  conclude,
  expectAssertions,
  follow,
  markFinished,
  markUnfinished,
  type Step,
  within,
} from "./outcomes.ts";

type Method = (...args: unknown[]) => unknown;

/** Where a stand-in is. Without an `assertion`, it is at the library itself. */
interface Place extends Partial<Step> {
  path: string[];
  /** The object that it is a member of. */
  owner?: object;
  /** For a chain that is also a thenable, the call that gave it. */
  stack?: Stack;
  /** For an async assertion of chai's, which is under way already, its outcome. */
  outcome?: Promise<unknown>;
}

const NO_MATCHER = "no matcher was called, so this asserts nothing";
const NOT_AWAITED = "it was never awaited, so this asserts nothing";
const AWAITING = ["then", "catch", "finally"];
const standIns = new WeakSet<object>();

/** Whether a call has given what it found, as `throws` and `getByText` do, and not more to call. */
function isFinding(value: object): boolean {
  const areNodes = [value].flat().every((item) => isObject(item) && isNode(item));
  return standIns.has(value) || isError(value) || areNodes;
}

/** Judges what a step gave, and gives what the user is to get. `trap` is the caller's callee. */
function finish(ending: Ending, step: Step, trap: Method): unknown {
  const { assertion, path } = step;
  const value = ending.threw ? undefined : ending.value;
  const isChai = isObject(value) && isChaiAssertion(value);
  markFinished(assertion, assertion);
  if (isPromise(value) && !standIns.has(value)) {
    const stack = captureStack(trap);
    if (step.isWhole || util.types.isPromise(value)) return follow(value, step, stack);
    if (isChai) return wrap(value, { assertion, path, outcome: follow(value, step, stack) });
    // Its `then` may be what sends a request, so that is left to the user's `await`.
    markUnfinished(assertion, value, stack, NOT_AWAITED);
    return wrap(value, { assertion, path, stack });
  }
  const goesOn = Object(value) === value && !step.isWhole && !isFinding(value as object);
  if (goesOn && isObject(value) && !assertion.head) {
    const isJest = !isChai && isJestAssertion(value);
    assertion.head = captureStack(trap, 1);
    assertion.hasMatchers = isChai || isJest;
    if (assertion.hasMatchers) markUnfinished(assertion, assertion, assertion.head, NO_MATCHER);
    return wrap(value, { assertion, path: [], isTallied: isJest || step.isTallied });
  }
  conclude(ending, step, () => captureStack(trap));
  // The code after a failed assertion relies on not being reached.
  if (ending.threw) throw ending.error;
  return goesOn ? wrap(value as object, { assertion, path }) : value;
}

/** Whether a member is one that the language gives to any object or function, or is a class. */
function isOrdinary(key: string, value: unknown): boolean {
  if (key === "prototype" || key in Object.prototype) return true;
  if (typeof value !== "function") return Object(value) !== value;
  return (
    value === (Function.prototype as unknown as Record<string, unknown>)[key] || isClass(value)
  );
}

/** `then`, `catch` or `finally` of a chain that is judged when it is awaited. */
function awaiting(chain: PromiseLike<unknown>, key: string, step: Step, stack: Stack): Method {
  return (...handlers) => {
    markFinished(step.assertion, chain);
    const outcome = follow(chain, step, stack);
    return Reflect.apply(Reflect.get(outcome, key), outcome, handlers);
  };
}

function wrap(target: object, place: Place): object {
  const { path, owner, stack, isTallied } = place;
  function get(_: object, key: string | symbol): unknown {
    // Whoever goes on with it takes over its rejection.
    place.outcome?.catch(() => {});
    if (typeof key === "symbol") return Reflect.get(target, key);
    if (!place.assertion && isSetUp(target, key)) {
      const isCount = key === "assertions" || key === "hasAssertions";
      return isCount ? expectAssertions : Reflect.get(target, key);
    }
    const assertion = place.assertion ?? new Assertion();
    if (AWAITING.includes(key) && isPromise(target)) {
      if (stack) return awaiting(target, key, { assertion, path }, stack);
      const promise = place.outcome ?? target;
      return Reflect.get(promise, key)?.bind(promise);
    }
    const step = { assertion, path: [...path, key], isTallied };
    const ending = within(assertion, () => Reflect.get(target, key));
    if (!ending.threw && isOrdinary(key, ending.value)) return ending.value;
    if (ending.threw || assertsWhenRead(target, key, ending.value))
      return finish(ending, step, get as Method);
    // Each matcher must be called, also one that follows another, as in `.a("number").and.equal`.
    if (assertion.head && assertion.hasMatchers && typeof ending.value === "function")
      markUnfinished(assertion, assertion, assertion.head, NO_MATCHER);
    const isWhole = place.isWhole || (!place.assertion && isChaiAssert(target));
    const next = { ...step, assertion: place.assertion, owner: target, isWhole };
    return wrap(ending.value as object, next);
  }
  function apply(_: object, self: unknown, args: unknown[]): unknown {
    const assertion = place.assertion ?? new Assertion();
    const ending = within(assertion, () => Reflect.apply(target as Method, owner ?? self, args));
    // A thenable chain that goes on, or has failed, hands on its need to be awaited.
    if (owner && (ending.threw || isPromise(ending.value))) markFinished(assertion, owner);
    const step = { ...place, assertion, args };
    step.isTallied ||= !place.assertion && isExpect(target);
    return finish(ending, step, apply as Method);
  }
  // A proxy may not change what a frozen object gives, so it then stands on a copy.
  const copy = (): object =>
    typeof target === "function" ? (target as Method).bind(owner) : { ...target };
  const standIn = new Proxy(Object.isFrozen(target) ? copy() : target, { get, apply });
  standIns.add(standIn);
  return standIn;
}

/** A stand-in for a library, through which each assertion is a check. */
export function wrapLibrary(library: object): object {
  return standIns.has(library) ? library : wrap(library, { path: [] });
}
