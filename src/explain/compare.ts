// The lines under a failed comparison.
import { hiddenContent } from "../checks/equality.ts";
import { inspect, labelled, MAX_VALUE, operands, quote, show } from "../runtime/show-value.ts";
import { clip } from "../system/text.ts";
import { isObject, isPromise } from "../system/value-types.ts";
import { diffLines } from "./diff.ts";
import { MISSING, type Step, samePrototype, stepsToDifference } from "./difference.ts";
import { bytesOf, commonPrefix, compareBytes, stringNotes } from "./strings.ts";

/** A value with more parts than this is not diffed whole; a part of it may be. */
const MAX_PARTS = 5000;
/** How much of a value to show when a diff says the rest. */
const SUMMARY = 100;

function isSmall(value: unknown): boolean {
  const queue = new Set<unknown>([value]);
  let parts = 0;
  for (const item of queue) {
    if (!isObject(item)) continue;
    parts += Number(item instanceof Map || item instanceof Set ? item.size : 0);
    parts += Number(
      Array.isArray(item) || ArrayBuffer.isView(item) ? (Reflect.get(item, "length") ?? 0) : 0,
    );
    if (parts > MAX_PARTS) return false;
    const inner = item instanceof Map || item instanceof Set ? [...item] : Object.values(item);
    if (!Array.isArray(item)) parts += inner.length;
    if (parts > MAX_PARTS) return false;
    for (const part of inner) queue.add(part);
  }
  return true;
}

function className(value: unknown): string {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null ? "null" : prototype.constructor?.name || "an anonymous class";
}

function summary(value: unknown, limit = SUMMARY): string {
  if (value === MISSING) return "(missing)";
  if (isSmall(value)) return show(value, limit);
  const size = Reflect.get(Object(value), "length") ?? Reflect.get(Object(value), "size");
  return `[a large ${className(value)}${typeof size === "number" ? ` of ${size}` : ""}, truncated]`;
}

/** A value with a line for each part, and a comma after each, so that adding one changes no other. */
function spread(value: unknown): string {
  return inspect(value, {
    depth: 50,
    compact: false,
    sorted: true,
    breakLength: Infinity,
    maxArrayLength: null,
    maxStringLength: MAX_VALUE,
  }).replace(/(?<![,{[(])\n(?=\s*[}\]])/g, ",\n");
}

function isMultiLine(text: string): boolean {
  return text.slice(0, -1).includes("\n");
}

function quoteBoth(left: string, right: string, limit: number): [string, string] {
  const focus = commonPrefix(left, right);
  return [quote(left, '"', focus, limit), quote(right, '"', focus, limit)];
}

/** Why two parts differ, where showing them does not tell. */
function notes({ left, right }: Step): string[] {
  const note = (text: string): string[] => [labelled("note", text)];
  if (isPromise(left) || isPromise(right))
    return note("a promise is equal only to itself; await it");
  if (!samePrototype(left, right))
    return note(`the prototypes differ: ${className(left)} vs ${className(right)}`);
  if (typeof left === "function" && typeof right === "function")
    return note("a function is equal only to itself");
  if (isObject(left) && hiddenContent(left) === left) {
    return note(
      `this ${Reflect.get(left, Symbol.toStringTag)} is equal only to itself; compare what it holds`,
    );
  }
  return summary(left) === summary(right) ? note("they look alike, but are not equal") : [];
}

function structureDiff(steps: Step[]): string[] {
  const isContainer = (value: unknown): boolean =>
    isObject(value) && hiddenContent(value) === undefined && isSmall(value);
  const step = steps.find(({ left, right }) => isContainer(left) && isContainer(right));
  if (!step) return [];
  const [left, right] = [spread(step.left), spread(step.right)];
  if (left === right || !(left + right).includes("\n")) return [];
  return diffLines(left, right, `- left, + right${step.path && `, at ${clip(step.path, 200)}`}`);
}

function explain(left: unknown, right: unknown): string[] {
  const steps = stepsToDifference(left, right);
  const last = steps.at(-1) as Step;
  const nested = steps.length > 1;
  const whole = (): string[] => operands(summary(left), summary(right));
  const place = (shown: string): string => labelled("path", clip(last.path, 300) + shown);

  const [leftBytes, rightBytes] = [bytesOf(last.left), bytesOf(last.right)];
  if (leftBytes && rightBytes && Buffer.compare(leftBytes, rightBytes) !== 0) {
    return [...(nested ? [place("")] : []), ...compareBytes(leftBytes, rightBytes)];
  }
  if (typeof last.left === "string" && typeof last.right === "string") {
    const diffed = isMultiLine(last.left) || isMultiLine(last.right);
    const details = [
      ...stringNotes(last.left, last.right),
      ...(diffed ? diffLines(last.left, last.right) : []),
    ];
    const shown = quoteBoth(
      last.left,
      last.right,
      nested ? SUMMARY : diffed ? 3 * SUMMARY : MAX_VALUE,
    );
    if (!nested) return [...operands(...shown), ...details];
    return [
      ...whole(),
      place(`: ${shown.join(" vs ")}`),
      ...details,
      ...(diffed ? [] : structureDiff(steps)),
    ];
  }
  const diff = structureDiff(steps);
  const limit = diff.length > 0 || nested ? SUMMARY : MAX_VALUE;
  return [
    ...operands(summary(left, limit), summary(right, limit)),
    ...(nested ? [place(`: ${summary(last.left)} vs ${summary(last.right)}`)] : []),
    ...notes(last),
    ...diff,
  ];
}

/** Shows two unequal values, where they first differ, and a diff. Never throws. */
export function compareValues(left: unknown, right: unknown): string[] {
  try {
    return explain(left, right);
  } catch {
    return operands(show(left), show(right));
  }
}
