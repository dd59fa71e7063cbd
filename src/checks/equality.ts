// Deep strict equality: one walk, which gives both the verdict and the place of a difference.

import { util } from "../system/node.ts";
import { loadPart } from "../system/parts.ts";
import { isObject } from "../system/value-types.ts";
import { type Comparison, type Content, contentOf, isNode, keysOf } from "./values/content.ts";
import { withRealBuiltIns } from "./values/unpatched.ts";

/** Stands for a property, item or entry that one side lacks. */
export const MISSING: unique symbol = Symbol.for("tapcheck.missing");

/** Two unequal values, and the first pair of their parts that is unequal, if any is. */
export interface Difference {
  left: unknown;
  right: unknown;
  inner?: Difference;
  /** How the two are reached from the pair that holds them. */
  via?: "property" | "field" | "entry";
  key?: unknown;
  /** One of them leads back to a value that holds it, and the other does not. */
  loops?: boolean;
}

/** Yields each pair of objects that it needs compared, so that depth costs no stack. */
type Walk = Generator<[object, object], Difference | undefined, Difference | undefined>;
type Collection = NonNullable<Content["collection"]>;

const { is, getPrototypeOf, hasOwn } = Object;
const { propertyIsEnumerable: isEnumerable, toString: tagOf } = Object.prototype;
/** Pairs that took more steps than this are remembered, lest shared parts be walked again and again. */
const WORTH_REMEMBERING = 50;
/** Getters can make a value that has no end. */
const MAX_DEPTH = 200_000;

function* comparePart(via: Difference["via"], key: unknown, left: unknown, right: unknown): Walk {
  if (is(left, right)) return undefined;
  const found = isObject(left) && isObject(right) ? yield [left, right] : { left, right };
  return found && { ...found, via, key };
}

/** Matches each entry with one of its own on the other side, in any order. */
function* compareEntries(left: Collection, right: Collection, comparison: Comparison): Walk {
  const entriesOf = (side: Collection): Map<unknown, unknown> =>
    new Map("get" in side ? side : Array.from(side, (member) => [member, true]));
  const unmatched = entriesOf(right);
  let lookAlikes: ((key: object, value: unknown) => Iterable<unknown>) | undefined;
  entries: for (const [key, value] of entriesOf(left)) {
    let nearest: Difference | undefined;
    let candidates: Iterable<unknown> = unmatched.has(key) ? [key] : [];
    if (isObject(key)) {
      lookAlikes ??= loadPart("values").lookAlikesIn(unmatched, comparison);
      candidates = lookAlikes(key, value);
    }
    for (const other of candidates) {
      if (key !== other && (yield* comparePart("entry", key, key, other))) continue;
      nearest = yield* comparePart("entry", key, value, unmatched.get(other));
      if (nearest) continue;
      unmatched.delete(other);
      continue entries;
    }
    return nearest ?? { via: "entry", key, left: value, right: MISSING };
  }
  for (const [key, value] of unmatched) return { via: "entry", key, left: MISSING, right: value };
  return undefined;
}

function property(owner: object, key: string | symbol): unknown {
  return isEnumerable.call(owner, key) ? Reflect.get(owner, key) : MISSING;
}

function* compareParts(a: object, b: object, ours: Content, theirs: Content, at: Comparison): Walk {
  let found: Difference | undefined;
  let { keys, items } = ours;
  let { keys: otherKeys, items: otherItems = [] } = theirs;
  const length = Math.max(items?.length ?? 0, otherItems.length);
  for (let index = 0; items && !ours.bytes && !found && index < length; index++) {
    let item = items[index];
    let other = otherItems[index];
    if (item === undefined && !hasOwn(a, index)) item = MISSING;
    if (other === undefined && !hasOwn(b, index)) other = MISSING;
    if (item === MISSING && other === MISSING) {
      // With holes, the length says nothing of how many items there are.
      [keys, otherKeys] = [keysOf(a), keysOf(b)];
      break;
    }
    if (!is(item, other)) found = yield* comparePart("property", String(index), item, other);
  }
  if (ours.collection && theirs.collection)
    found = yield* compareEntries(ours.collection, theirs.collection, at);
  const unmatched = [...(theirs.fields ?? [])];
  for (const [name, value] of ours.fields ?? []) {
    const index = unmatched.findIndex(([other]) => other === name);
    found ??= yield* comparePart(
      "field",
      name,
      value,
      index < 0 ? MISSING : unmatched.splice(index, 1)[0]?.[1],
    );
  }
  for (const [key, right] of unmatched) found ??= { via: "field", key, left: MISSING, right };
  for (const key of keys) {
    if (found) return found;
    const value = Reflect.get(a, key);
    const other = property(b, key);
    if (!is(value, other)) found = yield* comparePart("property", key, value, other);
  }
  if (keys.length !== otherKeys.length) {
    for (const key of otherKeys) {
      if (!isEnumerable.call(a, key))
        found ??= { via: "property", key, left: MISSING, right: property(b, key) };
    }
  }
  return items && items.length !== otherItems.length
    ? (found ?? { via: "property", key: "length", left: items.length, right: otherItems.length })
    : found;
}

/** Whether two objects are of one class. Each window has its own classes for the same nodes. */
export function isSameClass(a: object, b: object): boolean {
  return getPrototypeOf(a) === getPrototypeOf(b) || (isNode(a) && isNode(b));
}

/** Whether two objects are of one kind, and agree in all that is not a part. */
function agree(ours: Content, theirs: Content): boolean {
  if (ours.sealed || theirs.sealed || !is(ours.atom, theirs.atom)) return false;
  if (ours.proxied !== theirs.proxied) return false;
  if (!ours.items !== !theirs.items || !ours.collection !== !theirs.collection) return false;
  if (ours.bytes && theirs.bytes) return Buffer.compare(ours.bytes, theirs.bytes) === 0;
  // Only newer versions of Node call two invalid dates equal, and we are never more lenient.
  if (ours.form === "date" && is(ours.atom, Number.NaN))
    return util.isDeepStrictEqual(new Date(Number.NaN), new Date(Number.NaN));
  return ours.bytes === theirs.bytes;
}

/** Where two values first differ, or undefined if they are equal. Throws if a getter does. */
export function findDifference(left: unknown, right: unknown): Difference | undefined {
  if (is(left, right)) return undefined;
  if (!isObject(left) || !isObject(right)) return { left, right };
  const stack: { a: object; b: object; walk: Walk; start: number }[] = [];
  const open = new Map<object, object>();
  const openRight = new Set<object>();
  const equal = new Map<object, object>();
  const comparison: Comparison = { roots: [left, right], fields: new Map(), reads: new Map() };
  let found: Difference | undefined;
  let pair: [object, object] | undefined = [left, right];
  for (let steps = 0; ; steps++) {
    if (pair) {
      const [a, b] = pair;
      found = { left: a, right: b };
      if (open.get(a) === b || equal.get(a) === b) found = undefined;
      else if (open.has(a) || openRight.has(b)) found.loops = true;
      else if (isSameClass(a, b) && tagOf.call(a) === tagOf.call(b)) {
        const [ours, theirs] = [contentOf(a, comparison), contentOf(b, comparison)];
        // A boxed value is read through `valueOf`, to which a subclass may give any meaning.
        if (agree(ours, theirs) && (ours.form !== "boxed" || util.isDeepStrictEqual(a, b))) {
          stack.push({ a, b, walk: compareParts(a, b, ours, theirs, comparison), start: steps });
          open.set(a, b);
          openRight.add(b);
        }
      }
    }
    if (stack.length > MAX_DEPTH) throw new RangeError(`nested more than ${MAX_DEPTH} deep`);
    const top = stack.at(-1);
    if (!top) return found;
    const next = top.walk.next(found);
    pair = next.done ? undefined : next.value;
    if (!next.done) continue;
    stack.pop();
    open.delete(top.a);
    openRight.delete(top.b);
    found = next.value && { left: top.a, right: top.b, inner: next.value };
    // What was found equal may have rested on this pair being so.
    if (found && equal.size > 0) equal.clear();
    if (!found && steps - top.start > WORTH_REMEMBERING) equal.set(top.a, top.b);
  }
}

/** Whether two values hold the same. What cannot be seen into equals only itself. */
export function deepEqual(a: unknown, b: unknown): boolean {
  return withRealBuiltIns(() => findDifference(a, b)) === undefined;
}
