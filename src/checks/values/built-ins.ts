// What the platform's own classes hold. They are read through their public side, because the way
// in which they keep it changes with Node.

import type { KeyObject, webcrypto } from "node:crypto";
import type { Fields } from "../../system/internals/inspector.ts";
import { util } from "../../system/node.ts";
import { isNative } from "./code.ts";

/** All that a built-in holds: a text, or named values. */
export type Reader = (value: never) => string | Fields;

/** The values of these properties, where an object has them. */
export function fieldsOf(value: object, names: string[]): Fields {
  return names.filter((name) => name in value).map((name) => [name, Reflect.get(value, name)]);
}

/** What a KeyObject or a CryptoKey holds. */
function readKey(key: KeyObject | webcrypto.CryptoKey): Fields {
  if ("algorithm" in key) {
    const inner = readKey(process.getBuiltinModule("node:crypto").KeyObject.from(key));
    return [...inner, ...fieldsOf(key, ["algorithm", "extractable", "usages"])];
  }
  const type = key.type === "public" ? "spki" : "pkcs8";
  const bytes = key.type === "secret" ? key.export() : key.export({ format: "der", type });
  return [["key", bytes], ...fieldsOf(key, ["type"])];
}

const nothingMore = (): Fields => [];
const EVENT = ["type", "bubbles", "cancelable", "composed", "defaultPrevented"];
const WITHOUT_MORE = [Buffer.prototype, process.getBuiltinModule("node:events").prototype];

/** By a standard class's tag, which other implementations share: a member of it, and its reader. */
const READERS = new Map<unknown, [member: string, reader: Reader]>([
  ["URL", ["searchParams", String]],
  ["URLSearchParams", ["getAll", String]],
  ["Headers", ["append", (headers: Headers) => JSON.stringify([...headers])]],
  ["DOMException", ["code", nothingMore]],
  ["Event", ["preventDefault", (event) => fieldsOf(event, EVENT)]],
  ["KeyObject", ["equals", readKey]],
  ["CryptoKey", ["usages", readKey]],
]);
for (const name of "Instant Duration ZonedDateTime PlainDate PlainTime PlainDateTime PlainYearMonth PlainMonthDay Calendar TimeZone".split(
  " ",
))
  READERS.set(`Temporal.${name}`, ["toJSON", String]);

/** How to read the instances of a built-in class, given its prototype. */
export function builtInReader(prototype: object): Reader | undefined {
  if (WITHOUT_MORE.includes(prototype)) return nothingMore;
  const name = prototype.constructor?.name;
  if (/^MIME/.test(name) && Reflect.get(util, name)?.prototype === prototype) return String;
  const tag = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value;
  const [member = "", reader] = READERS.get(tag) ?? [];
  // Any class may call itself so.
  return member in prototype ? reader : undefined;
}

/** The tags of built-ins whose content cannot be read without waiting for it or using it up. */
const SEALED =
  /^(Promise|(Async)?Generator|Weak(Map|Set|Ref)|Blob|File|FormData|Request|Response|Abort(Signal|Controller)|(Readable|Writable|Transform)Stream)$/;

/** Whether an object is an iterator of the platform's: all inherit one native method that says so. */
function isIterator(value: object): boolean {
  const method = Reflect.get(value, Symbol.iterator) ?? Reflect.get(value, Symbol.asyncIterator);
  return "next" in value && /^\[Symbol\./.test(method?.name) && isNative(method);
}

/** Whether an object is a built-in whose content cannot be read. */
export function isSealed(value: object): boolean {
  const tag = Reflect.get(value, Symbol.toStringTag);
  // Deno has no `isExternal`.
  if (typeof tag !== "string") return util.types.isExternal?.(value);
  const isIntl = tag.startsWith("Intl.") && tag.slice("Intl.".length) in Intl;
  return isIntl || SEALED.test(tag) || isIterator(value);
}
