// git's checks: truth, integers, characters, strings and identity.
// biome-ignore-all lint/complexity/noArguments: only it tells a missing argument from undefined

import { GUARD, type MethodGuard } from "../protocol/condition.ts";
import type { Detail } from "../protocol/failure.ts";
import { explainer, type Guard } from "../runtime/explainer.ts";
import type { Api } from "../runtime/failures.ts";
import { operands, quote, show } from "../runtime/show-value.ts";
import type { Condition, Operator } from "../runtime/types.ts";
import { captureStack, captureStackTrace } from "../system/stack.ts";
import { isPromise } from "../system/value-types.ts";
import { argumentsAround, counted, lacksSide, report, reportEquality } from "./report.ts";

type Integer = number | bigint;

/** Why a value cannot be a condition, if it cannot. */
export function conditionHint(value: unknown): string | undefined {
  if (typeof value === "function") return "a function is always truthy; call it";
  return isPromise(value) ? "a promise is always truthy; await it" : undefined;
}

/** Checks that `condition` is truthy. Like every check, it never throws and returns whether it held. */
export function check<Value>(condition: Condition<Value>): boolean;
export function check(condition: unknown, ...more: unknown[]): boolean {
  // A message, as assert takes, is harmless; so are the index and the array from `every`.
  const compares =
    more.length === 1
      ? typeof more[0] !== "string"
      : more.length === 2 && compare(0, more[0] as Operator, 0) !== undefined;
  const hint = compares ? "check takes one value; check_eq compares two" : conditionHint(condition);
  const held = !hint && Boolean(condition);
  if (held && counted()) return true;
  return report(held, {
    stack: captureStack(check),
    quotation: ({ args }) => (compares ? undefined : args[0]),
    standIn: () => show(condition),
    operator: "check",
    // The loader adds three arguments to a call that it rewrites.
    details: () => (!hint && more.length >= 3 ? explainer().describeCondition(more) : []),
    misused: hint,
  });
}

const guardMethod: MethodGuard = (slots, slot, text) => {
  if (typeof slots[slot] === "function") return;
  slots[slot] = function refuse(): never {
    const error = new TypeError(`${text} is not a function`);
    captureStackTrace(error, refuse);
    throw error;
  };
};
Object.defineProperty(check, GUARD, { value: guardMethod });

/** Undefined for an unknown operator. */
function compare(a: Integer, operator: Operator, b: Integer): boolean | undefined {
  if (operator === "==" || operator === "===") return a <= b && a >= b;
  if (operator === "!=" || operator === "!==") return a < b || a > b;
  if (operator === "<") return a < b;
  if (operator === "<=") return a <= b;
  if (operator === ">") return a > b;
  return operator === ">=" ? a >= b : undefined;
}

function isInteger(value: unknown): boolean {
  return Number.isInteger(value) || typeof value === "bigint";
}

function isNatural(value: unknown): boolean {
  return isInteger(value) && (value as Integer) >= 0;
}

function isCharacter(value: unknown): value is string {
  return typeof value === "string" && value.length <= 2 && [...value].length === 1;
}

/** The number by which an integer or a character is ordered. */
function rank(value: unknown): Integer {
  return (typeof value === "string" ? value.codePointAt(0) : value) as Integer;
}

function showSide(api: Api, value: unknown): string {
  if (api === check_char) return isCharacter(value) ? quote(value, "'") : show(value);
  return typeof value === "bigint" ? show(value).replace(/n$/, "") : show(value);
}

function checkOrder(api: Api, fits: Guard, a: unknown, operator: Operator, b: unknown): boolean {
  const held = fits(a) && fits(b) && compare(rank(a), operator, rank(b));
  if (held && counted()) return true;
  const misused = compare(0, operator, 0) === undefined;
  const sign = misused ? show(operator) : operator;
  const wanted = api === check_char ? "character" : "integer";
  const details = (): Detail[] => [
    ...operands(showSide(api, a), showSide(api, b)),
    ...explainer().describeUnfit(a, b, fits, wanted),
  ];
  return report(held === true, {
    stack: captureStack(api),
    quotation: argumentsAround(sign, 3),
    standIn: () => `${showSide(api, a)} ${sign} ${showSide(api, b)}`,
    operator: sign,
    details: misused ? undefined : details,
    misused: misused && 'the second argument is an operator: "==", "!=", "<", "<=", ">" or ">="',
  });
}

/** Checks that two integers compare so: `check_int(text.length, "<=", 8)`. */
export function check_int(a: number | bigint, operator: Operator, b: number | bigint): boolean {
  return checkOrder(check_int, isInteger, a, operator, b);
}

/** Checks that two integers compare so, and that neither is negative. */
export function check_uint(a: number | bigint, operator: Operator, b: number | bigint): boolean {
  return checkOrder(check_uint, isNatural, a, operator, b);
}

/** Checks that two strings of one code point each compare so. */
export function check_char(
  a: string | undefined,
  operator: Operator,
  b: string | undefined,
): boolean {
  return checkOrder(check_char, isCharacter, a, operator, b);
}

function isStringOrNothing(value: unknown): boolean {
  return typeof (value ?? "") === "string";
}

/** Checks that two strings are equal, or both null, or both undefined. */
export function check_str(a: string | null | undefined, b: string | null | undefined): boolean {
  if (arguments.length < 2) return lacksSide(check_str);
  return reportEquality(check_str, [a, b], a === b && isStringOrNothing(a), () => {
    const { compareValues, describeUnfit } = explainer();
    if (typeof a === "string" && typeof b === "string") return compareValues(a, b);
    return [...operands(show(a), show(b)), ...describeUnfit(a, b, isStringOrNothing, "string")];
  });
}

/** Checks that `a` and `b` are the same object or value, as `Object.is` has it. */
export function check_pointer_eq<Value>(a: Value, b: Value): boolean {
  if (arguments.length < 2) return lacksSide(check_pointer_eq);
  const details = (): Detail[] => explainer().describeIdentity(a, b);
  return reportEquality(check_pointer_eq, [a, b], Object.is(a, b), details);
}
