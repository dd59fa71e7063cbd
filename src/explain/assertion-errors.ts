// The one decoder of assertion errors: node:assert's, chai's and vitest's, and jest's.

import { withoutColour } from "../system/text.ts";
import type { Thrown } from "./thrown.ts";

/** What a failed assertion's error says. */
export interface FailedAssertion {
  /** Any other library with an `AssertionError` counts as chai, whose shape they follow. */
  library: "node" | "chai" | "jest";
  operator?: string;
  /** What it wanted: a truthy `actual`, or two sides that are the same or differ, or something else. */
  claim?: "truthy" | "same" | "different";
  actual: unknown;
  expected: unknown;
  /** The whole message, which may hold the library's own diff. */
  message: string;
  /** The library made all of the message, and the values say as much. */
  isGenerated: boolean;
}

const EQUALITY = /^(===?|equal|strictEqual|deep(Strict)?Equal)$/;

function claimOf(error: Thrown): FailedAssertion["claim"] {
  const { operator, expected, showDiff } = error;
  // assert.ok(value) gives itself out as `value == true`.
  if (operator === "==" && expected === true) return "truthy";
  if (!("actual" in error && "expected" in error)) return undefined;
  if (operator === undefined) return showDiff === true ? "same" : undefined;
  if (/^(not|!=)/.test(String(operator))) return "different";
  return EQUALITY.test(String(operator)) ? "same" : undefined;
}

/** Reads a thrown value, if it is a failed assertion. Throws if one of its getters does. */
export function decodeAssertion(thrown: unknown): FailedAssertion | undefined {
  const error: Thrown = Object(thrown);
  const message = String(error.message);
  if (error.code === "ERR_ASSERTION" || /^AssertionError/.test(String(error.name))) {
    const { actual, expected, generatedMessage, operator } = error;
    return {
      library: error.code === "ERR_ASSERTION" ? "node" : "chai",
      operator: operator === undefined ? undefined : String(operator),
      claim: claimOf(error),
      actual,
      expected,
      message,
      isGenerated: Boolean(generatedMessage),
    };
  }
  if (!("matcherResult" in error || withoutColour(message).startsWith("expect("))) return undefined;
  const result = Object(error.matcherResult);
  const claim = "actual" in result ? (result.pass ? "different" : "same") : undefined;
  const { name: operator, actual, expected } = result;
  return { library: "jest", operator, claim, actual, expected, message, isGenerated: false };
}
