// The checks beyond git's: floats and patterns.

import { detail } from "../protocol/failure.ts";
import { explainer } from "../runtime/explainer.ts";
import { operands, show } from "../runtime/show-value.ts";
import { util } from "../system/node.ts";
import { reportCall } from "./report.ts";

/** The default tolerance of check_near: relative, or absolute for numbers below 1. */
const PRECISION = 1e-9;

/** Checks that two numbers differ by at most `tolerance`; without one, in the ninth digit or later. */
export function check_near(a: number, b: number, tolerance?: number): boolean {
  const numbers = typeof a === "number" && typeof b === "number";
  const misused = tolerance !== undefined && !(typeof tolerance === "number" && tolerance >= 0);
  const allowed = tolerance ?? (numbers ? PRECISION * Math.max(1, Math.abs(a), Math.abs(b)) : 0);
  const held =
    numbers && !misused && (a === b || (Number.isFinite(a - b) && Math.abs(a - b) <= allowed));
  const why = (): string => explainer().describeGap(a, b, allowed);
  return reportCall(check_near, [a, b], held, {
    details: () => [...operands(show(a), show(b)), ...(misused ? [] : [detail("note", why())])],
    misused: misused && "the tolerance is a number, 0 or more",
  });
}

/** Whether a RegExp matches a text, whatever its `lastIndex`, or a substring is found in it. */
export function matches(text: string, pattern: RegExp | string): boolean {
  return typeof pattern === "string" ? text.includes(pattern) : text.search(pattern) !== -1;
}

/** Checks that a RegExp matches `text`, or that a substring is found in it. */
export function check_match(text: string | null | undefined, pattern: RegExp | string): boolean {
  const misused = typeof pattern !== "string" && !util.types.isRegExp(pattern);
  const held = !misused && typeof text === "string" && matches(text, pattern);
  return reportCall(check_match, [text, pattern], held, {
    details: () => [
      detail("text", show(text)),
      detail("pattern", show(pattern)),
      ...(typeof text === "string" ? [] : [detail("note", "the text is not a string")]),
    ],
    misused: misused && "the pattern is a RegExp or a string",
  });
}
