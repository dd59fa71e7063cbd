// The lines under a failed `check` that the loader has rewritten.

import { type Input, OUTLINE, type Part } from "../protocol/condition.ts";
import { type Detail, detail } from "../protocol/failure.ts";
import { operands, show } from "../runtime/show-value.ts";
import { util } from "../system/node.ts";
import { oneLine } from "../system/text.ts";
import { isObject } from "../system/value-types.ts";
import { copyHints } from "./classes.ts";
import { describeUnequal } from "./compare.ts";

/** An object with this many functions of its own is taken for a module. */
const MODULE_SIZE = 8;

/** The environment is never shown: it holds secrets, and reports end up in logs. */
function isSurroundings(value: unknown): boolean {
  return value === process.env || value === process || value === globalThis;
}

function isModule(value: unknown): boolean {
  if (!isObject(value) || util.types.isProxy(value) || Symbol.iterator in value) return false;
  if (util.types.isModuleNamespaceObject(value)) return true;
  const members = Object.values(Object.getOwnPropertyDescriptors(value));
  return members.filter((member) => typeof member.value === "function").length >= MODULE_SIZE;
}

function valueLine(text: string, value: unknown, after = ""): Detail {
  return detail("value", `${oneLine(text)} = ${show(value)}${after}`);
}

function describeInput({ slot, text, receiver }: Input, slots: unknown[]): Detail[] {
  const value = slots[slot];
  if (!(slot in slots) || typeof value === "function" || isSurroundings(value)) return [];
  if (receiver && isModule(value)) return [];
  const changed = receiver === "changed" && isObject(value);
  return [valueLine(text, value, changed ? " (after the call)" : "")];
}

/** The innermost parts that gave a part its value. */
function deciding(part: Part, slots: unknown[]): Part[] {
  const evaluated = part.parts?.filter(({ slot }) => slot in slots);
  if (!evaluated) return part.operator === "literal" ? [] : [part];
  // One operand is enough to make `&&` false or `||` true; the other outcome takes both.
  const lastAlone = part.operator === (slots[part.slot] ? "||" : "&&");
  return (lastAlone ? evaluated.slice(-1) : evaluated).flatMap((inner) => deciding(inner, slots));
}

function describeOperands(part: Part, slots: unknown[]): Detail[] {
  const { slot, operator, sides, inputs = [] } = part;
  const all = inputs.flatMap((input) => describeInput(input, slots));
  const values = [...new Map(all.map((value) => [value.text, value])).values()];
  if (!sides) return [...values, ...copyHints(inputs.map((input) => slots[input.slot]))];
  const [left, right] = [slots[sides[0]], slots[sides[1]]];
  const differ = operator?.startsWith(slots[slot] ? "!" : "=");
  const compared = differ ? describeUnequal(left, right) : operands(show(left), show(right));
  return [...compared, ...values];
}

/** Whether a part is the whole condition, but for any `!` before it. */
function isWhole(part: Part, whole: Part | undefined): boolean {
  return part === whole || (whole?.operator === "!" && isWhole(part, whole.parts?.[0]));
}

function describePart(part: Part, whole: Part, slots: unknown[]): Detail[] {
  const value = slots[part.slot];
  const lines = describeOperands(part, slots);
  if (!isWhole(part, whole)) {
    const shown = isSurroundings(value) ? "an object" : show(value);
    return [detail("because", `${oneLine(part.text)} is ${shown}`), ...lines];
  }
  // That the check failed has said as much as a boolean would.
  const telling = part.operator === "name" || typeof value !== "boolean";
  return telling ? [...describeInput(part, slots), ...lines] : lines;
}

/** The values behind a condition, from the further arguments of `check`; none if it got none. */
export function describeCondition(more: unknown[]): Detail[] {
  const [outline, slots] = more.slice(-3);
  if (typeof outline !== "string" || !outline.startsWith(OUTLINE) || !Array.isArray(slots))
    return [];
  try {
    const whole: Part = JSON.parse(outline.slice(OUTLINE.length));
    return deciding(whole, slots).flatMap((part) => describePart(part, whole, slots));
  } catch {
    // A value that cannot be looked at must not make a check throw.
    return [];
  }
}
