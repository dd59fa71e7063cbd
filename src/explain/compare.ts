// The lines under a failed comparison.

import { deepEqual, isSameClass, MISSING } from "../checks/equality.ts";
import { contentOf } from "../checks/values/content.ts";
import { classNameOf, whySealed } from "../checks/values/names.ts";
import { withRealBuiltIns } from "../checks/values/unpatched.ts";
import { type Detail, detail } from "../protocol/failure.ts";
import { MAX_VALUE, operands, quote, SIDES, show } from "../runtime/show-value.ts";
import { attempt } from "../system/attempt.ts";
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

type Pair = [left: string, right: string];

function isSmall(value: unknown): boolean {
  const queue = new Set<unknown>([value]);
  let parts = 0;
  for (const item of queue) {
    if (!isObject(item)) continue;
    const { keys, fields = [], items = [], bytes, collection } = contentOf(item);
    parts +=
      keys.length + fields.length + (items.length || bytes?.length || 0) + (collection?.size ?? 0);
    if (parts > MAX_PARTS) return false;
    for (const key of keys) queue.add(Reflect.get(item, key));
    for (const [, field] of fields) queue.add(field);
    for (const part of Array.from(items)) queue.add(part);
    for (const [key, part] of collection?.entries() ?? []) queue.add(key).add(part);
  }
  return true;
}

function className(value: unknown): string {
  return classNameOf(Object(value))?.replace("(anonymous)", "an anonymous class") ?? "null";
}

function summary(value: unknown, limit: number, custom = true): string {
  if (value === MISSING) return "(missing)";
  if (!isObject(value)) return show(value, limit);
  if (isSmall(value)) return oneLine(clip(printLine(value, custom), limit));
  const size = Reflect.get(value, "length") ?? Reflect.get(value, "size");
  return `[a large ${className(value)}${typeof size === "number" ? ` of ${size}` : ""}, truncated]`;
}

function isMultiLine(text: string): boolean {
  return text.slice(0, -1).includes("\n");
}

function quoteBoth(left: string, right: string, limit: number): [string, string] {
  const focus = commonPrefix(left, right);
  return [quote(left, '"', focus, limit), quote(right, '"', focus, limit)];
}

/** Two unequal values, in words that tell them apart. */
function tellApart({ left, right }: Step, limit: number): Pair {
  if (typeof left === "string" && typeof right === "string") return quoteBoth(left, right, limit);
  for (const custom of [true, false]) {
    const pair: Pair = [summary(left, limit, custom), summary(right, limit, custom)];
    if (pair[0] !== pair[1]) return pair;
  }
  const [ours, theirs] = [left, right].map((side) =>
    isObject(side) ? contentOf(side).atom : undefined,
  );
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
    return `the prototypes differ: ${ours} vs ${ours === theirs ? `another ${theirs}, as from another window, context or copy of a module` : theirs}${copies}`;
  }
  for (const side of [left, right]) {
    const content = contentOf(side);
    if (!content.sealed) continue;
    const tag = Reflect.get(side, Symbol.toStringTag);
    const why = whySealed(side, content);
    return `this ${typeof tag === "string" ? tag : className(side)} is equal only to itself; ${why.reason}; compare ${why.instead}`;
  }
  if (util.types.isProxy(left) !== util.types.isProxy(right)) return "only one of them is a proxy";
  const areInvalid = [left, right].every((side) => util.types.isDate(side) && Number.isNaN(+side));
  return areInvalid
    ? "on this version of Node, an invalid date is equal only to itself"
    : undefined;
}

/** Why a part is missing on one side, though that side seems to have it. */
function whyMissing(owner: Step | undefined, { left, right, key }: Step): string | undefined {
  if (!owner || (left !== MISSING && right !== MISSING && !util.types.isSet(owner.left)))
    return undefined;
  const lacking = (left === MISSING || left === false ? owner.left : owner.right) as object;
  const { collection, keys } = contentOf(lacking);
  if (collection) {
    // A member that differs from its counterpart only deep inside, or out of sight.
    const text = summary(key, SUMMARY);
    const other = lacking === owner.left ? owner.right : owner.left;
    let tries = 0;
    for (const twin of collection.keys()) {
      if (++tries > MAX_LEVELS) break;
      if (
        summary(twin, SUMMARY) !== text ||
        deepEqual(twin, key) ||
        (other as Set<unknown>).has(twin)
      )
        continue;
      const last = (
        lacking === owner.left ? stepsToDifference(twin, key) : stepsToDifference(key, twin)
      ).at(-1) as Step;
      const why = reason(last);
      return `the other side has one like it, but for ${last.path && `${shortPath(last)}: `}${tellApart(last, SUMMARY).join(" vs ")}${why ? `; ${why}` : ""}`;
    }
    return undefined;
  }
  if (typeof key === "symbol" && keys.some((other) => String(other) === String(key)))
    return "the keys are two symbols with one description";
  return Object.hasOwn(lacking, key as string)
    ? "one side has it, but not as an enumerable property"
    : undefined;
}

function shortPath({ path }: Step): string {
  return oneLine(
    path.length > MAX_PATH
      ? `${path.slice(0, MAX_PATH / 2)} ... (truncated) ${path.slice(-MAX_PATH / 2)}`
      : path,
  );
}

function structureDiff(steps: Step[], legend: string): Detail[] {
  const isContainer = (value: unknown): boolean => isObject(value) && isSmall(value);
  const step = steps
    .slice(-MAX_LEVELS)
    .find(({ left, right }) => isContainer(left) && isContainer(right));
  if (!step) return [];
  for (const custom of [true, false]) {
    const [left, right] = [printSpread(step.left, custom), printSpread(step.right, custom)];
    if (left === right) continue;
    if (!(left + right).includes("\n")) break;
    return [diffLines(left, right, legend + (step.path && `, at ${shortPath(step)}`))];
  }
  return [];
}

/** The two whole values. Where the difference is too far in to show, each says what it has there. */
function wholes({ left, right }: Step, last: Step, parts: Pair): Pair {
  const pair: Pair = [summary(left, SUMMARY), summary(right, SUMMARY)];
  if (pair[0] !== pair[1]) return pair;
  const lead = `${pair[0]} with ${shortPath(last)} = `;
  return [lead + parts[0], lead + parts[1]];
}

function explain(left: unknown, right: unknown, names: Pair): Detail[] {
  const legend = `- ${names[0]}, + ${names[1]}`;
  const steps = stepsToDifference(left, right);
  const last = steps.at(-1) as Step;
  const nested = steps.length > 1;
  const place = (shown: string): Detail => detail("path", shortPath(last) + shown);

  const [leftBytes, rightBytes] = [bytesOf(last.left), bytesOf(last.right)];
  if (leftBytes && rightBytes && Buffer.compare(leftBytes, rightBytes) !== 0) {
    return [...(nested ? [place("")] : []), ...compareBytes(leftBytes, rightBytes, names)];
  }
  let details: Detail[];
  let limit: number;
  if (typeof last.left === "string" && typeof last.right === "string") {
    const diffed = isMultiLine(last.left) || isMultiLine(last.right);
    details = [
      ...stringNotes(last.left, last.right),
      ...(diffed ? [diffLines(last.left, last.right, legend)] : structureDiff(steps, legend)),
    ];
    limit = diffed ? 3 * SUMMARY : MAX_VALUE;
  } else {
    const alike =
      summary(last.left, SUMMARY) === summary(last.right, SUMMARY) &&
      deepEqual(last.left, last.right);
    // Another library's assertion may have asked for one and the same object.
    const note = alike
      ? "they look alike, but are not equal"
      : (reason(last) ?? whyMissing(steps.at(-2), last));
    const diff = structureDiff(steps, legend);
    details = [...(note ? [detail("note", oneLine(note))] : []), ...diff];
    limit = diff.length > 0 ? SUMMARY : MAX_VALUE;
  }
  const parts = tellApart(last, nested ? SUMMARY : limit);
  if (!nested) return [...operands(...parts, names), ...details];
  const outer = operands(...wholes(steps[0] as Step, last, parts), names);
  return [...outer, place(`: ${parts.join(" vs ")}`), ...details];
}

/** Shows two unequal values, where they first differ, and a diff. Never throws. */
export function compareValues(left: unknown, right: unknown, names = SIDES): Detail[] {
  try {
    return withRealBuiltIns(() => explain(left, right, names));
  } catch {
    return operands(show(left), show(right), names);
  }
}

/** The same, for another comparison than `check_eq`, which may tell apart what that calls equal. */
export function describeUnequal(left: unknown, right: unknown): Detail[] {
  const equal = attempt(() => deepEqual(left, right));
  if (equal.threw || !equal.value) return compareValues(left, right);
  const why = Number.isNaN(left)
    ? "NaN is equal to nothing, not even itself"
    : "they look alike, but are not one and the same";
  return [...operands(show(left), show(right)), detail("note", why)];
}
