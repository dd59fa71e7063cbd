// Cuts a value down to what check_like asks about. Equality and the diff then do the rest.

import { util } from "../../system/node.ts";
import { isObject } from "../../system/value-types.ts";
import { deepEqual } from "../equality.ts";
import { keysOf } from "./content.ts";
import { lookAlikesIn } from "./look-alikes.ts";

/** Whether a value is an object of no class. */
function isPlain(value: unknown): value is object {
  const prototype = isObject(value) ? Object.getPrototypeOf(value) : undefined;
  return prototype === null || prototype === Object.prototype;
}

/** Whether a `part` would check nothing. */
export function isEmptyPart(part: unknown): boolean {
  return !isObject(part) || ((isPlain(part) || Array.isArray(part)) && keysOf(part).length === 0);
}

/**
 * A copy of a set in which each member that is like one of `part` has become that one. As many as
 * can be are paired, since one member may be like several.
 */
function pairMembers(members: Set<unknown>, part: Set<unknown>): Set<unknown> {
  // Most often, all that are asked for have the same keys.
  const [first] = part;
  const cut = new Set(Array.from(members, (member) => cutDown(member, first)));
  if (deepEqual(members, part) || (cut.size === members.size && deepEqual(cut, part))) return part;
  const partners = new Map<unknown, unknown>();
  // A member that is taken is given up if its partner can have another.
  const pair = (wanted: unknown, tried: Set<unknown>): boolean => {
    for (const member of members) {
      if (tried.has(member) || !deepEqual(cutDown(member, wanted), wanted)) continue;
      tried.add(member);
      if (partners.has(member) && !pair(partners.get(member), tried)) continue;
      partners.set(member, wanted);
      return true;
    }
    return false;
  };
  for (const wanted of part) if (Object(wanted) === wanted) pair(wanted, new Set());
  const paired = new Set(Array.from(members, (member) => partners.get(member) ?? member));
  return paired.size === members.size ? paired : members;
}

/** The prototypes of a `part` that is matched piece by piece. A subclass may hold more than its items. */
const PARTIAL: unknown[] = [null, Object.prototype, Array.prototype, Map.prototype, Set.prototype];

/** A copy of `value` without the keys that the plain objects of `part` do not have. */
export function cutDown(value: unknown, part: unknown): unknown {
  const copies = new Map<object, Map<object, object>>();
  const pending: (() => void)[] = [];
  const cut = (whole: unknown, wanted: unknown): unknown => {
    if (
      whole === wanted ||
      Object(whole) !== whole ||
      !isObject(wanted) ||
      !PARTIAL.includes(Object.getPrototypeOf(wanted))
    )
      return whole;
    const source = whole as object;
    const known = copies.get(wanted) ?? new Map<object, object>();
    copies.set(wanted, known);
    let copy = known.get(source);
    if (copy) return copy;
    if (wanted instanceof Set && source instanceof Set) return pairMembers(source, wanted);
    if (wanted instanceof Map && source instanceof Map) {
      const map = new Map();
      const candidates = lookAlikesIn(new Map(Array.from(wanted.keys(), (key) => [key, 0])));
      const keyLike = (key: unknown): unknown => {
        if (!isObject(key)) return key;
        for (const other of candidates(key, 0)) if (deepEqual(key, other)) return other;
        return key;
      };
      pending.push(() => {
        for (const [key, item] of source) map.set(key, cut(item, wanted.get(keyLike(key))));
      });
      copy = map;
    } else if (Array.isArray(wanted) && Array.isArray(source)) {
      // Holes stay holes, and a match's `index` and `input` are left behind.
      copy = ([] as unknown[]).concat(source);
    } else if (isPlain(wanted) && !util.types.isPromise(source)) copy = {};
    else return source;
    const target = Object.setPrototypeOf(copy, Object.getPrototypeOf(wanted));
    known.set(source, target);
    pending.push(() => {
      for (const key of keysOf(wanted)) {
        if (!(key in source)) continue;
        const item = cut(Reflect.get(source, key), Reflect.get(wanted, key));
        Object.defineProperty(target, key, { value: item, enumerable: true, configurable: true });
      }
    });
    return target;
  };
  const result = cut(value, part);
  for (const fill of pending) fill();
  return result;
}
