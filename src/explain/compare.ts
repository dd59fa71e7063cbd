// The lines under a failed comparison.

import { deepEqual, isSameClass, MISSING } from "../checks/equality.ts";
import { type Collection, contentOf } from "../checks/values/content.ts";
import { classNameOf, whySealed } from "../checks/values/names.ts";
import { withRealBuiltIns } from "../checks/values/unpatched.ts";
import { type Detail, detail } from "../protocol/failure.ts";
import { MAX_VALUE, operands, quote, SIDES, show } from "../runtime/show-value.ts";
import { unlessThrown } from "../system/attempt.ts";
import { util } from "../system/node.ts";
import { clip, oneLine } from "../system/text.ts";
import { isObject, isPromise } from "../system/value-types.ts";
import { copyHints } from "./classes.ts";
import { diffLines } from "./diff.ts";
import { printLine, printSpread } from "./print.ts";
import { type Step, stepsToDifference } from "./steps.ts";
import { bytesOf, commonPrefix, compareBytes, stringNotes } from "./strings.ts";

/** A value with more parts than this is not diffed whole; a part of it may be. */
const MAX_PARTS = 5000;
/** How many of the pairs that hold a difference may be diffed, from the innermost out. */
const MAX_LEVELS = 40;
/** How much of a value to show when a diff says the rest. */
const SUMMARY = 100;
const MAX_PATH = 300;

type Sides = [left: string, right: string];

function isSmallObject(value: unknown): boolean {
  const queue = new Set([value]);
  let parts = 0;
  for (const item of queue) {
    if (!isObject(item)) continue;
    const { keys, fields = [], items = [], bytes, collection } = contentOf(item);
    parts += keys.length + fields.length + (items.length || bytes?.length || collection?.size || 0);
    if (parts > MAX_PARTS) return false;
    for (const key of keys) queue.add(Reflect.get(item, key));
    for (const part of Array.from(items)) queue.add(part);
    for (const [, field] of fields) queue.add(field);
    for (const [key, part] of collection?.entries() ?? []) queue.add(key).add(part);
  }
  return isObject(value);
}

function className(value: unknown): string {
  return classNameOf(Object(value))?.replace("(anonymous)", "an anonymous class") ?? "null";
}

function summary(value: unknown, limit = SUMMARY, custom = true): string {
  if (value === MISSING) return "(missing)";
  if (!isObject(value)) return show(value, limit);
  if (isSmallObject(value)) return oneLine(clip(printLine(value, custom), limit));
  const size = Reflect.get(value, "length") ?? Reflect.get(value, "size");
  return `[a large ${className(value)}${typeof size === "number" ? ` of ${size}` : ""}, truncated]`;
}

function quoteBoth(left: string, right: string, limit: number): Sides {
  const focus = commonPrefix(left, right);
  return [quote(left, '"', focus, limit), quote(right, '"', focus, limit)];
}

/** Two unequal values, in words that tell them apart. */
function tellApart({ left, right }: Step, limit = SUMMARY): Sides {
  if (typeof left === "string" && typeof right === "string") return quoteBoth(left, right, limit);
  for (const custom of [true, false]) {
    const sides: Sides = [summary(left, limit, custom), summary(right, limit, custom)];
    if (sides[0] !== sides[1]) return sides;
  }
  const [ours, theirs] = [left, right].map((side) => isObject(side) && contentOf(side).atom);
  if (typeof ours === "string" && typeof theirs === "string" && ours !== theirs)
    return quoteBoth(ours, theirs, limit);
  const text = summary(left, limit);
  return [text, deepEqual(left, right) ? text : `${text} (another one)`];
}

/** Why two parts differ, where showing them does not tell. */
function reason({ left, right, loops }: Step): string | undefined {
  if (isPromise(left) || isPromise(right)) return "a promise is equal only to itself; await it";
  if ([left, right].some((side) => isObject(side) && "asymmetricMatch" in side))
    return "a matcher such as expect.any() works only in expect; check_like can leave the key out";
  const copies = copyHints([left, right]).map(({ text }) => `; ${text}`);
  if (loops) return "the cycles differ: the two do not lead back to the same place";
  if (typeof left === "function" && typeof right === "function")
    return `a function is equal only to itself${copies}`;
  if (typeof left === "symbol" && typeof right === "symbol" && String(left) === String(right))
    return "a symbol is equal only to itself";
  if (!isObject(left) || !isObject(right)) return undefined;
  if (!isSameClass(left, right)) {
    const [ours, theirs] = [className(left), className(right)];
    const twin = `another ${theirs}, as from another window, context or copy of a module`;
    return `the prototypes differ: ${ours} vs ${ours === theirs ? twin : theirs}${copies}`;
  }
  for (const side of [left, right]) {
    const content = contentOf(side);
    if (!content.sealed) continue;
    const why = whySealed(side, content, className(side));
    return `this ${why.kind} is equal only to itself; ${why.reason}; compare ${why.instead}`;
  }
  if (util.types.isProxy(left) !== util.types.isProxy(right)) return "only one of them is a proxy";
  if (![left, right].every((side) => util.types.isDate(side) && Number.isNaN(+side)))
    return undefined;
  return "on this version of Node, an invalid date is equal only to itself";
}

/** Why a part is missing on one side, though that side seems to have it. */
function whyMissing(owner: Step | undefined, { left, right, key }: Step): string | undefined {
  if (!owner || (left !== MISSING && right !== MISSING && !util.types.isSet(owner.left)))
    return undefined;
  const leftLacks = left === MISSING || (left === false && right !== MISSING);
  const [lacking, other] = leftLacks ? [owner.left, owner.right] : [owner.right, owner.left];
  const { collection, keys } = contentOf(lacking as object);
  if (!collection) {
    if (typeof key === "symbol" && keys.map(String).includes(String(key)))
      return "the keys are two symbols with one description";
    const isHidden = Object.hasOwn(lacking as object, key as string);
    return isHidden ? "one side has it, but not as an enumerable property" : undefined;
  }
  // A member that differs from its counterpart only deep inside, or out of sight.
  const text = summary(key);
  for (const twin of [...collection.keys()].slice(0, MAX_LEVELS)) {
    if (summary(twin) !== text || deepEqual(twin, key) || (other as Collection).has(twin)) continue;
    const steps = leftLacks ? stepsToDifference(twin, key) : stepsToDifference(key, twin);
    const last = steps.at(-1) as Step;
    const why = reason(last);
    const difference = (last.path && `${shortPath(last)}: `) + tellApart(last).join(" vs ");
    return `the other side has one like it, but for ${difference}${why ? `; ${why}` : ""}`;
  }
  return undefined;
}

function shortPath({ path }: Step): string {
  if (path.length <= MAX_PATH) return oneLine(path);
  return oneLine(`${path.slice(0, MAX_PATH / 2)} ... (truncated) ${path.slice(-MAX_PATH / 2)}`);
}

function structureDiff(steps: Step[], legend: string): Detail[] {
  const inner = steps.slice(-MAX_LEVELS);
  const step = inner.find(({ left, right }) => isSmallObject(left) && isSmallObject(right));
  if (!step) return [];
  for (const custom of [true, false]) {
    const [left, right] = [printSpread(step.left, custom), printSpread(step.right, custom)];
    if (left === right) continue;
    if (!(left + right).includes("\n")) break;
    return [diffLines(left, right, legend + (step.path && `, at ${shortPath(step)}`))];
  }
  return [];
}

/** The notes and the diff for the last step, and how much of its values to show beside those. */
function detailsAt(steps: Step[], legend: string): [details: Detail[], limit: number] {
  const last = steps.at(-1) as Step;
  const { left, right } = last;
  if (typeof left === "string" && typeof right === "string") {
    const notes = stringNotes(left, right);
    const isMultiLine = [left, right].some((text) => text.slice(0, -1).includes("\n"));
    if (isMultiLine) return [[...notes, diffLines(left, right, legend)], 3 * SUMMARY];
    return [[...notes, ...structureDiff(steps, legend)], MAX_VALUE];
  }
  // Another library's assertion may have asked for one and the same object.
  const alike = summary(left) === summary(right) && deepEqual(left, right);
  const note = alike
    ? "they look alike, but are not equal"
    : (reason(last) ?? whyMissing(steps.at(-2), last));
  const diff = structureDiff(steps, legend);
  const notes = note ? [detail("note", oneLine(note))] : [];
  return [[...notes, ...diff], diff.length > 0 ? SUMMARY : MAX_VALUE];
}

function explain(left: unknown, right: unknown, names: Sides): Detail[] {
  const steps = stepsToDifference(left, right);
  const last = steps.at(-1) as Step;
  const nested = steps.length > 1;
  const place = (shown: string): Detail => detail("path", shortPath(last) + shown);
  const [leftBytes, rightBytes] = [bytesOf(last.left), bytesOf(last.right)];
  if (leftBytes && rightBytes && Buffer.compare(leftBytes, rightBytes) !== 0)
    return [...(nested ? [place("")] : []), ...compareBytes(leftBytes, rightBytes, names)];
  const [details, limit] = detailsAt(steps, `- ${names[0]}, + ${names[1]}`);
  if (!nested) return [...operands(...tellApart(last, limit), names), ...details];
  const parts = tellApart(last);
  const [ours, theirs] = [summary(left), summary(right)];
  // Where the difference is too far in to show, each says what it has there.
  const lead = `${ours} with ${shortPath(last)} = `;
  const wholes: Sides = ours === theirs ? [lead + parts[0], lead + parts[1]] : [ours, theirs];
  return [...operands(...wholes, names), place(`: ${parts.join(" vs ")}`), ...details];
}

/** Shows two unequal values, where they first differ, and a diff. Never throws. */
export function compareValues(left: unknown, right: unknown, names = SIDES): Detail[] {
  const details = unlessThrown(() => withRealBuiltIns(() => explain(left, right, names)));
  return details ?? operands(show(left), show(right), names);
}

/** The same, for another comparison than `check_eq`, which may tell apart what that calls equal. */
export function describeUnequal(left: unknown, right: unknown): Detail[] {
  if (!unlessThrown(() => deepEqual(left, right))) return compareValues(left, right);
  const why = Number.isNaN(left)
    ? "NaN is equal to nothing, not even itself"
    : "they look alike, but are not one and the same";
  return [...operands(show(left), show(right)), detail("note", why)];
}
