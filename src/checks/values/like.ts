// Cuts a value down to what check_like asks about. Equality and the diff then do the rest.

import { util } from "../../system/node.ts";
import { tryPart } from "../../system/parts.ts";
import { isObject } from "../../system/value-types.ts";
import { deepEqual } from "../equality.ts";
import { keysOf } from "./content.ts";

/** Whether a value is an object of no class. */
export function isPlain(value: unknown): value is object {
  const prototype = isObject(value) ? Object.getPrototypeOf(value) : undefined;
  return prototype === null || prototype === Object.prototype;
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
    if (wanted instanceof Set && source instanceof Set) {
      const isLike = (member: unknown, other: unknown): boolean =>
        deepEqual(cutDown(member, other), other);
      return (
        (!deepEqual(source, wanted) &&
          tryPart("rare-values")?.pairMembers(source, wanted, isLike)) ||
        source
      );
    }
    if (wanted instanceof Map && source instanceof Map) {
      const map = new Map();
      const keyLike = (key: unknown): unknown =>
        wanted.has(key) || !isObject(key)
          ? key
          : [...wanted.keys()].find((other) => deepEqual(key, other));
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
