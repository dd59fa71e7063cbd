// Finds, among the entries of a Map or Set, the few that may equal a given one.

import { unlessThrown } from "../../system/attempt.ts";
import { ensure } from "../../system/maps.ts";
import { isObject } from "../../system/value-types.ts";
import { type Comparison, contentOf, keysOf } from "./content.ts";

/** Entries that differ only deeper than this are tried one against another. */
const MAX_LEVELS = 512;
/** Fewer wrong tries than this cost less than a closer look at every entry. */
const FEW = 20;

function mix(one: number, other: number): number {
  const mixed = Math.imul(one ^ (one >>> 15), 0x2c1b3c6d) + Math.imul(other, 0x297a2d39);
  return Math.imul(mixed ^ (mixed >>> 13), 0x1b873593);
}

/** Gives equal values the same number, and most that differ in their top `levels` another. */
function hasher(comparison?: Comparison): (value: unknown, levels: number) => number {
  const numbers = new Map<unknown, number>();
  const known: Map<object, number>[] = [];
  const numberOf = (value: unknown): number =>
    numbers.get(value) ?? numbers.set(value, numbers.size + 1).size;
  const hash = (value: unknown, levels: number): number => {
    if (levels === 0) return 0;
    if (!isObject(value)) return numberOf(value);
    known[levels] ??= new Map();
    let sum = known[levels].get(value);
    if (sum !== undefined) return sum;
    const content = contentOf(value, comparison);
    const { keys, fields = [], items, bytes, collection, atom, sealed } = content;
    const whole = sealed ? value : bytes ? Buffer.from(bytes).toString("latin1") : atom;
    sum = mix(numberOf(whole), numberOf(value.constructor?.name));
    const allKeys = items && !bytes ? keysOf(value) : keys;
    const named = allKeys.map((key) => [key, Reflect.get(value, key)]);
    // A sum is the same in any order.
    for (const parts of [named, fields, collection?.entries() ?? []])
      for (const [key, part] of parts) sum += mix(hash(key, levels - 1), hash(part, levels - 1));
    known[levels].set(value, sum | 0);
    return sum | 0;
  };
  return hash;
}

/**
 * Gives a function that yields the keys of `entries` to try for an object key, the likeliest first. The
 * caller stops at a match, and may delete that. Entries are told apart by ever more of their
 * content, as long as too many tries are wrong.
 */
export function lookAlikesIn(entries: Map<unknown, unknown>, comparison?: Comparison) {
  const hash = hasher(comparison);
  let [levels, misses] = [0, 0];
  const groups = new Map<number, unknown[]>();
  const groupOf = (key: unknown, value: unknown): unknown[] => {
    // A getter may throw in a part that both sides share, and that comparing would never read.
    const number = unlessThrown(() => mix(hash(key, levels), hash(value, levels))) ?? 0;
    return ensure(groups, number, () => []);
  };
  return function* candidates(key: object, value: unknown): Generator<unknown> {
    if (entries.has(key)) yield key;
    if (groups.size === 0 || (misses > FEW + entries.size && levels < MAX_LEVELS)) {
      [levels, misses] = [groups.size > 0 ? 2 * levels || 4 : 0, 0];
      groups.clear();
      for (const entry of [...entries].reverse())
        if (isObject(entry[0])) groupOf(...entry).push(entry[0]);
    }
    const group = groupOf(key, value);
    for (let index = group.length - 1; index >= 0; index--, misses++) {
      if (!entries.has(group[index])) {
        group.splice(index, 1);
        misses--;
      } else if (group[index] !== key) yield group[index];
    }
    // The verdict never rests on a hash, and a failure can show an entry with an equal key.
    const tried = new Set([key, ...group]);
    for (const other of entries.keys()) if (isObject(other) && !tried.has(other)) yield other;
  };
}
