// What is wrong with the operands of the checks of numbers, characters and strings.
import { detail } from "../protocol/failure.ts";
import type { Explainer, Operand } from "../runtime/explainer.ts";
import { isPromise } from "../system/value-types.ts";

function typeName(value: unknown): string {
  if (isPromise(value)) return "a promise (await it)";
  if (value === null || value === undefined) return String(value);
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

function objectionTo(value: unknown, wanted: Operand): string {
  if (wanted === "string") return `is ${typeName(value)}, not a string`;
  if (wanted === "character") return "is not a string of one code point";
  if (Number.isInteger(value) || typeof value === "bigint") return "is negative";
  if (typeof value !== "number") return `is ${typeName(value)}, not an integer`;
  return `is not an integer${Number.isFinite(value) ? "; check_near compares fractions" : ""}`;
}

/** A note for each side that does not fit a check. */
export const describeUnfit: Explainer["describeUnfit"] = (left, right, fits, wanted) =>
  Object.entries({ left, right })
    .filter(([, value]) => !fits(value))
    .map(([side, value]) => detail("note", `${side} ${objectionTo(value, wanted)}`));

/** Why two values are not near each other. */
export function describeGap(a: number, b: number, allowed: number): string {
  if ([a, b].some((side) => typeof side !== "number" || Number.isNaN(side)))
    return "not two numbers";
  if (!Number.isFinite(a - b)) return "an infinity is near only itself";
  const [gap, limit] = [Math.abs(a - b), allowed].map((exact) => Number(exact.toPrecision(12)));
  return `they differ by ${gap}; the tolerance is ${limit}`;
}
