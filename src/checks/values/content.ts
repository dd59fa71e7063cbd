// What a value is. The comparison, printed values, diffs and snapshots all take it from here.

import { type Fields, lookInside } from "../../system/internals/inspector.ts";
import { util } from "../../system/node.ts";
import { tryPart } from "../../system/parts.ts";
import { isError } from "../../system/value-types.ts";
import { fieldsOf, SEALED } from "./built-ins.ts";
import { type ClassTraits, traitsOf } from "./classes.ts";
import type { DomNode } from "./dom.ts";

/** All that an object holds. */
export interface Content {
  /** Its own enumerable properties, less a list's items. */
  keys: (string | symbol)[];
  /** What it holds under a name but not in such a property: `#private` fields, an error's message. */
  fields?: Fields;
  items?: ArrayLike<unknown>;
  /** The memory of a buffer, or of a view of one. */
  bytes?: Uint8Array;
  collection?: Map<unknown, unknown> | Set<unknown>;
  /** The one primitive that it stands for: a date's time, a URL's text, a node's markup. */
  atom?: unknown;
  form?: "date" | "pattern" | "boxed" | "text" | "markup";
  /** A proxy for a built-in, which is not one itself. */
  proxied?: true;
  /** Set when some of it is out of sight, so that it equals only itself. */
  sealed?: "built-in" | "elsewhere" | "no inspector";
}

const { types } = util;
const { getPrototypeOf, getOwnPropertySymbols, keys: stringKeys } = Object;
const { propertyIsEnumerable: isEnumerable, toString: tagOf } = Object.prototype;
const INDEX = /^(0|[1-9]\d*)$/;

/** Own enumerable keys, with symbols. */
export function keysOf(value: object): Content["keys"] {
  const keys: Content["keys"] = stringKeys(value);
  for (const key of getOwnPropertySymbols(value)) if (isEnumerable.call(value, key)) keys.push(key);
  return keys;
}

function keysBesideItems(list: ArrayLike<unknown>): Content["keys"] {
  // Listing the indexes of a long list is slow, and only util.inspect can leave them out.
  const options = {
    maxArrayLength: 0,
    depth: 0,
    customInspect: false,
    showHidden: false,
    colors: false,
  };
  if (list.length > 50 && /items\s\]$/.test(util.inspect(list, options))) return [];
  const keys = keysOf(list);
  // Indexes come first. A larger number, such as a time stamp, is an ordinary key.
  return keys.slice(
    keys.findLastIndex((key) => INDEX.test(String(key)) && Number(key) < 2 ** 32 - 1) + 1,
  );
}

/** The content of one of the language's own kinds of object. */
function slotsOf(value: object): Partial<Content> | undefined {
  const prototype = getPrototypeOf(value);
  const isCollection = types.isMap(value) || types.isSet(value);
  if (isCollection && (prototype === Map.prototype || prototype === Set.prototype))
    return { collection: value };
  // A copy, since a subclass may give the methods any meaning.
  if (isCollection && types.isMap(value))
    return { collection: new Map(Map.prototype.entries.call(value)) };
  if (isCollection) return { collection: new Set(Set.prototype.values.call(value)) };
  if (types.isDate(value)) return { form: "date", atom: Date.prototype.getTime.call(value) };
  if (types.isBoxedPrimitive(value)) return { form: "boxed", atom: value.valueOf() };
  if (types.isRegExp(value)) {
    const fields = value.lastIndex === 0 ? [] : fieldsOf(value, ["lastIndex"]);
    return { form: "pattern", atom: `/${value.source}/${value.flags}`, fields };
  }
  if (types.isAnyArrayBuffer(value)) return { bytes: new Uint8Array(value) };
  if (!ArrayBuffer.isView(value)) return undefined;
  const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return { bytes, items: types.isTypedArray(value) ? value : undefined };
}

/** Whether an object is a DOM node, of any implementation. */
export function isNode(value: object): value is DomNode {
  return (
    "cloneNode" in value &&
    typeof Reflect.get(value, "nodeType") === "number" &&
    "ownerDocument" in value
  );
}

function privateFields(value: object, { privates, reader }: ClassTraits): Fields {
  const all = lookInside(value, "privateProperties");
  // Those of a built-in base class come first, and are its own business.
  const names = [...privates];
  const isDeclared = ([name]: Fields[0]): unknown =>
    names.includes(name) && names.splice(names.indexOf(name), 1);
  return reader ? all.reverse().filter(isDeclared).reverse() : all;
}

function addHidden(content: Content, value: object, traits: ClassTraits): void {
  const fields = content.fields ?? [];
  content.fields = fields;
  // A proxy forwards properties, but has none of its target's fields and slots.
  const layers = [value];
  let target = value;
  try {
    while (
      (traits.native || traits.privates.length + traits.stores.length > 0) &&
      types.isProxy(target)
    ) {
      target = new Map(lookInside(target, "internalProperties")).get("[[Target]]") as object;
      layers.push(target);
    }
    if (traits.privates.length > 0)
      for (const layer of layers) fields.push(...privateFields(layer, traits));
  } catch {
    content.sealed = "no inspector";
  }
  for (const [name, table] of traits.stores) {
    const key = layers.find((layer) => table.has(layer));
    if (key) fields.push([name, "get" in table ? table.get(key) : true]);
  }
  const read = traits.reader?.(value as never) ?? [];
  if (typeof read === "string") Object.assign(content, { form: "text", atom: read });
  else fields.push(...read);
  fields.push(...fieldsOf(value, traits.attributes));
  if (traits.unread) content.sealed = "no inspector";
  if (traits.native && !traits.reader && !(content.form || content.bytes || content.collection)) {
    const slots = slotsOf(target);
    if (slots) Object.assign(content, slots, { proxied: true });
    else content.sealed ??= "built-in";
  }
}

/** What an object holds. Throws if one of its getters does. */
export function contentOf(value: object): Content {
  const prototype = getPrototypeOf(value);
  if (prototype === Array.prototype && Array.isArray(value))
    return { keys: keysBesideItems(value), items: value };
  if (prototype === Object.prototype && tagOf.call(value) === "[object Object]")
    return { keys: keysOf(value) };
  const tag = Reflect.get(value, Symbol.toStringTag);
  // Deno has no `isExternal`.
  if ((typeof tag === "string" && SEALED.test(tag)) || types.isExternal?.(value))
    return { keys: [], sealed: "built-in" };
  if (prototype && isNode(value)) {
    // The rest are the workings of the DOM, or of a framework.
    const keys = stringKeys(value).filter(
      (key) => !/^([_\d]|location$|name$|(owner|local|node|parent)[A-Z])/.test(key),
    );
    const atom = tryPart("rare-values")?.markupOf(value);
    return atom ? { keys, form: "markup", atom } : { keys, sealed: "elsewhere" };
  }
  if ("getPropertyValue" in value && "cssText" in value && typeof value.cssText === "string")
    return { keys: [], form: "text", atom: value.cssText };
  const slots = Array.isArray(value) ? { items: value } : slotsOf(value);
  const isList = slots?.items || types.isStringObject(value);
  const content: Content = {
    ...slots,
    keys: isList ? keysBesideItems(value as unknown[]) : keysOf(value),
  };
  if (isError(value))
    content.fields = fieldsOf(value, ["name", "message", "cause", "errors", "error", "suppressed"]);
  if (!prototype) return content;
  const traits = traitsOf(prototype);
  addHidden(content, value, traits);
  if (slots || traits.reader || traits.attributes.length > 0) return content;
  // Properties that are not enumerable count when they are all there is, or are Babel's `#private`.
  const isBare = content.keys.length === 0 && content.fields?.length === 0;
  for (const key of Reflect.ownKeys(value)) {
    if (isBare || String(key).startsWith("__private_"))
      content.fields?.push([String(key), Reflect.get(value, key)]);
  }
  if (isBare && content.fields?.length === 0 && traits.elsewhere && traits.stores.length === 0) {
    content.sealed ??= "elsewhere";
  }
  return content;
}
