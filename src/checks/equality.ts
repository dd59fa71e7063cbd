// Deep strict equality.

import { util } from "../system/node.ts";
import { isObject } from "../system/value-types.ts";

/** Built-ins whose content cannot be read without waiting for it or using it up. */
const SEALED =
  /(Iterator|Generator)( Helper)?$|^Intl\.|^(Promise|Weak(Map|Set|Ref)|Blob|File|FormData|Request|Response|Abort(Signal|Controller)|(Readable|Writable|Transform)Stream)$/;

/**
 * The content of a built-in that keeps it where util.isDeepStrictEqual may not look. For one that
 * is sealed, the value itself, so that it is equal to no other.
 */
export function hiddenContent(value: object): unknown {
  const tag = Reflect.get(value, Symbol.toStringTag);
  if (typeof tag !== "string") return undefined;
  if (/^(URL|URLSearchParams|Temporal\..*)$/.test(tag)) return String(value);
  if (tag === "Headers") return JSON.stringify([...(value as Headers)]);
  return SEALED.test(tag) ? value : undefined;
}

/** Whether two values that Node finds equal also agree in what it does not see. */
function hiddenPartsAgree(a: unknown, b: unknown, seen: Map<object, Set<object>>): boolean {
  if (a === b || !isObject(a) || !isObject(b) || ArrayBuffer.isView(a)) return true;
  if (hiddenContent(a) !== hiddenContent(b)) return false;
  const partners = seen.get(a) ?? new Set();
  if (partners.has(b)) return true;
  seen.set(a, partners.add(b));
  const agree = (x: unknown, y: unknown): boolean => hiddenPartsAgree(x, y, seen);
  if (Array.isArray(a)) return a.every((item, index) => agree(item, Reflect.get(b, index)));
  if (a instanceof Map || a instanceof Set) {
    const other = b as typeof a;
    const hidden = (members: Iterable<unknown>): unknown[] =>
      [...members].filter(isObject).map(hiddenContent);
    const theirs = new Set(hidden(other.keys()));
    const ours = new Set(hidden(a.keys()));
    if (ours.size !== theirs.size || [...ours].some((content) => !theirs.has(content)))
      return false;
    if (a instanceof Map && ![...a].every(([key, item]) => agree(item, (b as typeof a).get(key)))) {
      return false;
    }
  }
  const keys = a instanceof Error ? [...Object.keys(a), "cause"] : Object.keys(a);
  return keys.every((key) => agree(Reflect.get(a, key), Reflect.get(b, key)));
}

/** Node's deep strict equality, but never true of two different URLs, headers or promises. */
export function deepEqual(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return Object.is(a, b);
  return util.isDeepStrictEqual(a, b) && hiddenPartsAgree(a, b, new Map());
}
