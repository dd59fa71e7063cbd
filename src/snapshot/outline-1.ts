// What format 1 stored of an object: no private fields, and no DOM content. Users' files are
// compared in this form until they are migrated, so it must not follow changes to equality.
import { keysOf } from "../checks/values/content.ts";
import { util } from "../system/node.ts";
import { type Outline, primitive, properties, timeText } from "./serialize.ts";

const { types } = util;
const UNREADABLE =
  /(Iterator|Generator)( Helper)?$|^Intl\.|^(Promise|Weak(Map|Set|Ref)|Blob|File|FormData|Request|Response|Abort(Signal|Controller)|(Readable|Writable|Transform)Stream)$/;

/** The whole text of a built-in that has no parts to list. */
function wholeText(value: object, name: string): string | undefined {
  if (types.isDate(value))
    return `${name} ${Number.isNaN(+value) ? timeText(+value) : value.toISOString()}`;
  if (types.isRegExp(value)) return String(value);
  if (types.isBoxedPrimitive(value)) return `${name} ${primitive(value.valueOf())}`;
  const tag = Reflect.get(value, Symbol.toStringTag);
  if (typeof tag !== "string") return undefined;
  if (/^(URL|URLSearchParams|Temporal\..*)$/.test(tag))
    return `${name} ${primitive(String(value))}`;
  if (tag === "Headers") return `${name} ${primitive(JSON.stringify([...(value as Headers)]))}`;
  if (UNREADABLE.test(tag)) throw new Error(`a ${tag} has no content that can be stored`);
  return undefined;
}

/** An object as format 1 saw it. */
export function formerOutlineOf(value: object): Outline {
  const prototype = Object.getPrototypeOf(value);
  const name: string = prototype
    ? prototype.constructor?.name || "(anonymous)"
    : "(null prototype)";
  const whole = wholeText(value, name);
  if (whole) return { name, whole };
  if (types.isAnyArrayBuffer(value)) return { name, bytes: new Uint8Array(value) };
  if (types.isUint8Array(value) || types.isDataView(value)) {
    return { name, bytes: new Uint8Array(value.buffer, value.byteOffset, value.byteLength) };
  }
  const items = Array.isArray(value) || types.isTypedArray(value) ? value : undefined;
  const keys = keysOf(value).filter((key) => !(items && /^\d+$/.test(String(key))));
  if (value instanceof Error)
    keys.push(...["name", "message", "cause", "errors"].filter((key) => key in value));
  const fields = properties(value, new Set(keys));
  if (types.isMap(value)) return { name, fields, collection: new Map(value) };
  if (types.isSet(value)) return { name, fields, collection: new Set(value) };
  return { name, fields, items };
}
