// Cuts a value down to what check_like asks about. Equality and the diff then do the rest.

import { ensure } from "../../system/maps.ts";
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

/** Gives a function that finds the item of a map whose key equals a given one. */
function finderIn(map: Map<unknown, unknown>): (key: unknown) => unknown {
  const candidates = lookAlikesIn(new Map(Array.from(map.keys(), (key) => [key, 0])));
  return (key) => {
    if (!isObject(key)) return map.get(key);
    for (const other of candidates(key, 0)) if (deepEqual(key, other)) return map.get(other);
    return undefined;
  };
}

/** What is to hold the parts of `source` that are `wanted`, if the two are of kinds that match. */
function containerFor(source: object, wanted: object): object | undefined {
  if (wanted instanceof Map && source instanceof Map) return new Map();
  // Holes stay holes, and a match's `index` and `input` are left behind.
  if (Array.isArray(wanted) && Array.isArray(source)) return ([] as unknown[]).concat(source);
  return isPlain(wanted) && !util.types.isPromise(source) ? {} : undefined;
}

/** The prototypes of a `part` that is matched piece by piece. A subclass may hold more than its items. */
const PARTIAL: unknown[] = [null, Object.prototype, Array.prototype, Map.prototype, Set.prototype];

/** A copy of `value` without the keys that the plain objects of `part` do not have. */
export function cutDown(value: unknown, part: unknown): unknown {
  const copies = new Map<object, Map<object, object>>();
  const unfilled: { copy: object; source: object; wanted: object }[] = [];
  const cut = (whole: unknown, wanted: unknown): unknown => {
    const source = Object(whole);
    if (source !== whole || source === wanted || !isObject(wanted)) return whole;
    if (!PARTIAL.includes(Object.getPrototypeOf(wanted))) return whole;
    if (wanted instanceof Set && source instanceof Set) return pairMembers(source, wanted);
    const known = ensure(copies, wanted, () => new Map());
    if (known.has(source)) return known.get(source);
    const copy = containerFor(source, wanted);
    if (!copy) return whole;
    known.set(source, Object.setPrototypeOf(copy, Object.getPrototypeOf(wanted)));
    unfilled.push({ copy, source, wanted });
    return copy;
  };
  const result = cut(value, part);
  for (const { copy, source, wanted } of unfilled) {
    if (source instanceof Map && wanted instanceof Map && copy instanceof Map) {
      const wantedAt = finderIn(wanted);
      for (const [key, item] of source) copy.set(key, cut(item, wantedAt(key)));
    }
    for (const key of keysOf(wanted)) {
      if (!(key in source)) continue;
      const item = cut(Reflect.get(source, key), Reflect.get(wanted, key));
      Object.defineProperty(copy, key, { value: item, enumerable: true, configurable: true });
    }
  }
  return result;
}
