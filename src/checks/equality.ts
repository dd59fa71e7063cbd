// Deep strict equality: one walk, which gives both the verdict and the place of a difference.

import { loadPart } from "../system/parts.ts";
import { isObject } from "../system/value-types.ts";
import { type Comparison, type Content, contentOf, isNode, keysOf } from "./values/content.ts";
import { withRealBuiltIns } from "./values/unpatched.ts";

/** Stands for a property, item or entry that one side lacks. */
export const MISSING: unique symbol = Symbol.for("tapcheck.missing");

/** Two values in the same place. */
export interface Pair {
  left: unknown;
  right: unknown;
  /** How the two are reached from the pair that holds them, unless that is by a property. */
  via?: "field" | "entry";
  key?: unknown;
  /** The first pair of their parts that is unequal, if one was found. */
  inner?: Pair;
  /** One of them leads back to a value that holds it, and the other does not. */
  loops?: boolean;
}

/** Yields each pair to be compared, so that depth costs no stack, and gets it back if it is unequal. */
export type Walk = Generator<Pair, Pair | undefined, Pair | undefined>;

const { is, getPrototypeOf, hasOwn } = Object;
const { propertyIsEnumerable: isEnumerable, toString: tagOf } = Object.prototype;
/** Pairs that took more steps than this are remembered, lest shared parts be walked again and again. */
const WORTH_REMEMBERING = 50;
/** Getters can make a value that has no end. */
const MAX_DEPTH = 200_000;

function property(owner: object, key: string | symbol): unknown {
  return isEnumerable.call(owner, key) ? Reflect.get(owner, key) : MISSING;
}

function* compareParts(a: object, b: object, ours: Content, theirs: Content, at: Comparison): Walk {
  let found: Pair | undefined;
  let { keys, items = [] } = ours;
  let { keys: otherKeys, items: otherItems = [] } = theirs;
  const length = ours.bytes ? 0 : Math.max(items.length, otherItems.length);
  for (let index = 0; !found && index < length; index++) {
    let left = items[index];
    let right = otherItems[index];
    if (left === undefined && !hasOwn(a, index)) left = MISSING;
    if (right === undefined && !hasOwn(b, index)) right = MISSING;
    if (left === MISSING && right === MISSING) {
      // With holes, the length says nothing of how many items there are.
      [keys, otherKeys] = [keysOf(a), keysOf(b)];
      break;
    }
    if (!is(left, right)) found = yield { key: String(index), left, right };
  }
  if (!ours.plain) found ??= yield* loadPart("values").compareHeld(ours, theirs, at);
  for (const key of keys) {
    if (found) return found;
    const left = Reflect.get(a, key);
    const right = property(b, key);
    if (!is(left, right)) found = yield { key, left, right };
  }
  if (keys.length !== otherKeys.length) {
    for (const key of otherKeys)
      if (!isEnumerable.call(a, key)) found ??= { key, left: MISSING, right: property(b, key) };
  }
  if (found || items.length === otherItems.length) return found;
  return { key: "length", left: items.length, right: otherItems.length };
}

/** Whether two objects are of one class. Each window has its own classes for the same nodes. */
export function isSameClass(a: object, b: object): boolean {
  return getPrototypeOf(a) === getPrototypeOf(b) || (isNode(a) && isNode(b));
}

/** Where two values first differ, or undefined if they are equal. Throws if a getter does. */
export function findDifference(left: unknown, right: unknown): Pair | undefined {
  if (is(left, right)) return undefined;
  const stack: { pair: Pair; walk: Walk; start: number }[] = [];
  const open = new Map<unknown, unknown>();
  const openRight = new Set<unknown>();
  const equal = new Map<unknown, unknown>();
  const comparison: Comparison = { roots: [left, right], fields: new Map(), reads: new Map() };
  /** Gives the pair back if it is plainly unequal. If that rests on its parts, begins their walk. */
  const enter = (pair: Pair, start: number): Pair | undefined => {
    const { left: a, right: b } = pair;
    if (is(a, b)) return undefined;
    if (!isObject(a) || !isObject(b)) return pair;
    if (open.get(a) === b || equal.get(a) === b) return undefined;
    if (open.has(a) || openRight.has(b)) return { ...pair, loops: true };
    if (!isSameClass(a, b) || tagOf.call(a) !== tagOf.call(b)) return pair;
    const [ours, theirs] = [contentOf(a, comparison), contentOf(b, comparison)];
    if (!(ours.plain && theirs.plain) && !loadPart("values").agree(a, b, ours, theirs)) return pair;
    if (stack.length === MAX_DEPTH) throw new RangeError(`nested more than ${MAX_DEPTH} deep`);
    stack.push({ pair, walk: compareParts(a, b, ours, theirs, comparison), start });
    open.set(a, b);
    openRight.add(b);
    return undefined;
  };
  let found = enter({ left, right }, 0);
  for (let steps = 0, top = stack[0]; top; steps++, top = stack.at(-1)) {
    const next = top.walk.next(found);
    if (!next.done) {
      found = enter(next.value, steps);
      continue;
    }
    const { pair, start } = top;
    stack.pop();
    open.delete(pair.left);
    openRight.delete(pair.right);
    found = next.value && { ...pair, inner: next.value };
    // What was found equal may have rested on this pair being so.
    if (found && equal.size > 0) equal.clear();
    if (!found && steps - start > WORTH_REMEMBERING) equal.set(pair.left, pair.right);
  }
  return found;
}

/** Whether two values hold the same. What cannot be seen into equals only itself. */
export function deepEqual(a: unknown, b: unknown): boolean {
  return withRealBuiltIns(() => findDifference(a, b)) === undefined;
}
