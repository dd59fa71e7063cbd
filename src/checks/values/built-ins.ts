// What the platform's own classes hold. They are read through their public side, because the way
// in which they keep it changes with Node.

import type { Fields } from "../../system/internals/inspector.ts";
import { util } from "../../system/node.ts";
import { tryPart } from "../../system/parts.ts";

/** All that a built-in holds: a text, or named values. */
export type Reader = (value: never) => string | Fields;

/** The values of these properties, where an object has them. */
export function fieldsOf(value: object, names: string[]): Fields {
  return names.filter((name) => name in value).map((name) => [name, Reflect.get(value, name)]);
}

/** A key that cannot be read is given itself as its content, in a form that equals nothing else. */
const readKey: Reader = (key) =>
  tryPart("rare-values")?.readKey(key) ?? [["key", new WeakRef(key)]];
const nothingMore = (): Fields => [];

/** By a prototype's tag, which other implementations share, or by the prototype. */
const READERS = new Map<unknown, Reader>([
  ["URL", String],
  ["URLSearchParams", String],
  ["Headers", (headers: Headers) => JSON.stringify([...headers])],
  ["DOMException", nothingMore],
  [Buffer.prototype, nothingMore],
  [process.getBuiltinModule("node:events").prototype, nothingMore],
  [
    "Event",
    (event) => fieldsOf(event, ["type", "bubbles", "cancelable", "composed", "defaultPrevented"]),
  ],
  ["KeyObject", readKey],
  ["CryptoKey", readKey],
]);

/** How to read the instances of a built-in class, given its prototype. */
export function builtInReader(prototype: object): Reader | undefined {
  const tag = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value;
  const name = prototype.constructor?.name;
  const isMime = /^MIME/.test(name) && Reflect.get(util, name)?.prototype === prototype;
  if (isMime || (typeof tag === "string" && tag.startsWith("Temporal."))) return String;
  return READERS.get(tag) ?? READERS.get(prototype);
}

/** The tags of built-ins whose content cannot be read without waiting for it or using it up. */
export const SEALED =
  /(Iterator|Generator)( Helper)?$|^Intl\.|^(Promise|Weak(Map|Set|Ref)|Blob|File|FormData|Request|Response|Abort(Signal|Controller)|(Readable|Writable|Transform)Stream)$/;
