// What an object holds that is neither a plain object nor a plain array.

import { slotOf } from "../../system/internals/inspector.ts";
import { util } from "../../system/node.ts";
import { isError } from "../../system/value-types.ts";
import { fieldsOf, isSealed } from "./built-ins.ts";
import { type ClassTraits, traitsOf } from "./classes.ts";
import { type Comparison, type Content, isNode, keysBesideItems, keysOf } from "./content.ts";
import { markupOf } from "./dom.ts";
import { privatesOf } from "./private-fields.ts";

const { types } = util;
const { getPrototypeOf } = Object;
/** A compiler's table of the instances that may call private methods. */
const BRAND = /_(instances|brand)\d*$/;
/** The properties of a node that belong to the DOM, or to a framework. */
const WORKINGS = /^([_\d]|location$|name$|(owner|local|node|parent)[A-Z])/;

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

/** `#amount`, for the `_amount` of esbuild, Babel and swc and the `_Money_amount` of tsc. */
function fieldName(variable: string): string {
  return `#${variable.replace(/^#/, "").replace(/^_([A-Z][^_]*_)?/, "")}`;
}

function addHidden(content: Content, value: object, traits: ClassTraits, at?: Comparison): void {
  const fields = content.fields ?? [];
  content.fields = fields;
  // A proxy forwards properties, but has none of its target's fields and slots.
  const layers = [value];
  let target = value;
  try {
    const hides = traits.native || traits.withPrivates.length + traits.tables.size > 0;
    while (hides && types.isProxy(target)) {
      target = slotOf(target, "Target") as object;
      layers.push(target);
    }
    for (const layer of layers) fields.push(...privatesOf(layer, traits, at));
  } catch {
    content.sealed = "no inspector";
  }
  for (const [table, variable] of traits.tables) {
    const key = layers.find((layer) => table.has(layer));
    const name = fieldName(variable);
    // Every instance has the brand, so that is shown only where it is lacking.
    const isBrand = !("get" in table) && BRAND.test(variable);
    if (isBrand ? !key : key)
      fields.push([name, "get" in table ? table.get(key as object) : !!key]);
  }
  const read = traits.reader?.(value as never) ?? [];
  if (typeof read === "string") Object.assign(content, { form: "text", atom: read });
  else fields.push(...read);
  fields.push(...fieldsOf(value, traits.attributes));
  content.sealed ??= traits.unread;
  if (traits.native && !traits.reader && !(content.form || content.bytes || content.collection)) {
    const slots = slotsOf(target);
    if (slots) Object.assign(content, slots, { proxied: true });
    else content.sealed ??= "built-in";
  }
}

/** What such an object holds. Throws if one of its getters does. */
export function instanceContent(value: object, comparison?: Comparison): Content {
  const prototype = getPrototypeOf(value);
  if (isSealed(value)) return { keys: [], sealed: "built-in" };
  if (prototype && isNode(value)) {
    const keys = Object.keys(value).filter((key) => !WORKINGS.test(key));
    return { keys, form: "markup", atom: markupOf(value) };
  }
  if ("getPropertyValue" in value && "cssText" in value && typeof value.cssText === "string")
    return { keys: [], form: "text", atom: value.cssText };
  const slots = Array.isArray(value) ? { items: value } : slotsOf(value);
  const isList = slots?.items || types.isStringObject(value);
  const keys = isList ? keysBesideItems(value as unknown[]) : keysOf(value);
  const content: Content = { ...slots, keys };
  if (isError(value))
    content.fields = fieldsOf(value, ["name", "message", "cause", "errors", "error", "suppressed"]);
  if (!prototype) return content;
  const traits = traitsOf(prototype);
  addHidden(content, value, traits, comparison);
  if (slots || traits.reader || traits.attributes.length > 0) return content;
  // Properties that are not enumerable count when they are all there is, or are Babel's `#private`.
  const isBare = keys.length === 0 && content.fields?.length === 0;
  for (const key of Reflect.ownKeys(value)) {
    if (isBare || String(key).startsWith("__private_"))
      content.fields?.push([String(key), Reflect.get(value, key)]);
  }
  if (isBare && content.fields?.length === 0 && traits.elsewhere && traits.tables.size === 0)
    content.sealed ??= "elsewhere";
  return content;
}
