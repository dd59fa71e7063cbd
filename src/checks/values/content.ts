// What a value is. The comparison, printed values, diffs and snapshots all take it from here.

import type { Fields } from "../../system/internals/inspector.ts";
import { util } from "../../system/node.ts";
import { loadPart } from "../../system/parts.ts";
import type { DomNode } from "./dom.ts";

/** A Map or a Set. */
export type Collection = Map<unknown, unknown> | Set<unknown>;

/** All that an object holds. */
export interface Content {
  /** Its own enumerable properties, less a list's items. */
  keys: (string | symbol)[];
  /** It is a plain object or a plain array, and so has nothing else but items. */
  plain?: true;
  /** What it holds under a name but not in such a property: `#private` fields, an error's message. */
  fields?: Fields;
  items?: ArrayLike<unknown>;
  /** The memory of a buffer, or of a view of one. */
  bytes?: Uint8Array;
  collection?: Collection;
  /** The one primitive that it stands for: a date's time, a URL's text, a node's markup. */
  atom?: unknown;
  form?: "date" | "pattern" | "boxed" | "text" | "markup";
  /** A proxy for a built-in, which is not one itself. */
  proxied?: true;
  /** Set when some of it is out of sight, so that it equals only itself. */
  sealed?: "built-in" | "elsewhere" | "no inspector" | "no parser";
}

/** What is kept while two values are compared, during which neither changes. */
export interface Comparison {
  roots: unknown[];
  /** The private fields that have been read. */
  fields: Map<object, Fields>;
  /** By class, how many instances were read one at a time. */
  reads: Map<object, number>;
}

const { getPrototypeOf, getOwnPropertySymbols, keys: stringKeys } = Object;
const { propertyIsEnumerable: isEnumerable, toString: tagOf } = Object.prototype;
const INDEX = /^(0|[1-9]\d*)$/;

/** Own enumerable keys, with symbols. */
export function keysOf(value: object): Content["keys"] {
  const keys: Content["keys"] = stringKeys(value);
  for (const key of getOwnPropertySymbols(value)) if (isEnumerable.call(value, key)) keys.push(key);
  return keys;
}

/** The same, less a list's indexes. */
export function keysBesideItems(list: ArrayLike<unknown>): Content["keys"] {
  // Listing the indexes of a long list is slow, and only util.inspect can leave them out.
  const options = { maxArrayLength: 0, depth: 0, customInspect: false, showHidden: false };
  if (list.length > 50 && /items\s\]$/.test(util.inspect(list, options))) return [];
  const keys = keysOf(list);
  // Indexes come first. A larger number, such as a time stamp, is an ordinary key.
  const last = keys.findLastIndex((key) => INDEX.test(String(key)) && Number(key) < 2 ** 32 - 1);
  return keys.slice(last + 1);
}

/** Whether an object is a DOM node, of any implementation. */
export function isNode(value: object): value is DomNode {
  const hasMembers = "cloneNode" in value && "ownerDocument" in value;
  return hasMembers && typeof Reflect.get(value, "nodeType") === "number";
}

/** What an object holds. Throws if one of its getters does. */
export function contentOf(value: object, comparison?: Comparison): Content {
  const prototype = getPrototypeOf(value);
  if (prototype === Array.prototype && Array.isArray(value))
    return { keys: keysBesideItems(value), plain: true, items: value };
  if (prototype === Object.prototype && tagOf.call(value) === "[object Object]")
    return { keys: keysOf(value), plain: true };
  return loadPart("values").instanceContent(value, comparison);
}
