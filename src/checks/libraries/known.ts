// The libraries that differ from the general rule of `as_checks`: chai, and the `expect` of jest
// and vitest. Each is known by a mark of its own, never by one member's name. node:assert follows
// the general rule.

import { attempt } from "../../system/attempt.ts";

/** Where jest keeps all matchers, those of `expect.extend` too. */
const MATCHERS = Symbol.for("$$jest-matchers-object");
const ASYMMETRIC_MATCHER = Symbol.for("jest.asymmetricMatcher");

/** chai asserts when a property is read, unless it is one of these. */
const CHAI_WORDS = new Set(
  `to be been is that which and has have with at of same but does still also not deep nested own
   ordered any all itself eventually always resolves rejects`.split(/\s+/),
);
/** The members of `expect` that assert. The others set it up, or make matchers such as `any`. */
const EXPECT_ASSERTIONS = ["soft", "poll", "fail", "unreachable", "assert"];
const CHAI_SET_UP = ["use", "config", "util"];
/** chai's `assert` has no mark, but nothing else has all of these. */
const CHAI_ASSERT = ["isNotOk", "notDeepNestedInclude", "increasesButNotBy"];

/** Whether this is what chai's `expect(value)` gives. vitest's is one too. */
export function isChaiAssertion(value: object): boolean {
  return "__flags" in value && "__methods" in value;
}

/** Whether reading a property of `owner`, which gave `value`, was one of chai's assertions. */
export function assertsWhenRead(owner: object, key: string, value: unknown): boolean {
  return typeof value === "object" && isChaiAssertion(owner) && !CHAI_WORDS.has(key);
}

/** Whether this is what jest's `expect(value)` gives: it has every matcher that jest knows. */
export function isJestAssertion(value: object): boolean {
  const names = Object.keys(Reflect.get(globalThis, MATCHERS)?.matchers ?? {});
  return names.length > 0 && names.every((name) => name in value);
}

/** Whether this is the `expect` of jest or vitest, whose asymmetric matchers carry jest's mark. */
export function isExpect(library: object): boolean {
  if (typeof library !== "function" || !("anything" in library)) return false;
  const made = attempt(() => (library.anything as () => { $$typeof: symbol })().$$typeof);
  return !made.threw && made.value === ASYMMETRIC_MATCHER;
}

/** Whether this is chai's `assert`, each of whose calls is whole, whatever it returns. */
export function isChaiAssert(library: object): boolean {
  return CHAI_ASSERT.every((name) => name in library);
}

/** Whether a member of a known library is there for something other than asserting. */
export function isSetUp(library: object, key: string): boolean {
  if (isExpect(library)) return !EXPECT_ASSERTIONS.includes(key);
  if (!CHAI_SET_UP.includes(key) || !("Assertion" in library)) return false;
  return "__methods" in Object(Object(library.Assertion).prototype);
}
