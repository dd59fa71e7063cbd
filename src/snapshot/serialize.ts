// Values as snapshot text. This is stored data, so it cannot be util.inspect, which changes with Node.
import { util } from "../system/node.ts";
import { isObject } from "../system/value-types.ts";
import type { Entry } from "./format.ts";

/** The most characters of one snapshot. */
const MAX_SIZE = 16 * 2 ** 20;
const MAX_DEPTH = 200;
const BYTES_A_LINE = /.{1,32}/g;

/** Built-ins whose content cannot be read without waiting for it or using it up. */
const SEALED =
  /(Iterator|Generator)( Helper)?$|^Intl\.|^(Promise|Weak(Map|Set|Ref)|Blob|File|FormData|Request|Response|Abort(Signal|Controller)|(Readable|Writable|Transform)Stream)$/;

/**
 * The content of a built-in that keeps it where util.isDeepStrictEqual may not look. For one that
 * is sealed, the value itself, so that it is equal to no other.
 */
function hiddenContent(value: object): unknown {
  const tag = Reflect.get(value, Symbol.toStringTag);
  if (typeof tag !== "string") return undefined;
  if (/^(URL|URLSearchParams|Temporal\..*)$/.test(tag)) return String(value);
  if (tag === "Headers") return JSON.stringify([...(value as Headers)]);
  return SEALED.test(tag) ? value : undefined;
}


function primitive(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return `[Function ${value.name || "(anonymous)"}]`;
  return Object.is(value, -0) ? "-0" : String(value);
}

function keyText(key: string | symbol): string {
  if (typeof key === "symbol") return `[${String(key)}]`;
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : JSON.stringify(key);
}

/** The whole text of a built-in that has no parts to list. */
function atom(value: object, name: string): string | undefined {
  if (util.types.isDate(value))
    return `${name} ${Number.isNaN(+value) ? "invalid" : value.toISOString()}`;
  if (util.types.isRegExp(value)) return String(value);
  if (util.types.isBoxedPrimitive(value)) return `${name} ${primitive(value.valueOf())}`;
  const hidden = hiddenContent(value);
  if (hidden === value)
    throw new Error(
      `a ${Reflect.get(value, Symbol.toStringTag)} has no content that can be stored`,
    );
  return hidden === undefined ? undefined : `${name} ${primitive(hidden)}`;
}

function bytesOf(value: object): Buffer | undefined {
  if (util.types.isAnyArrayBuffer(value)) return Buffer.from(value);
  const isBytes = util.types.isUint8Array(value) || util.types.isDataView(value);
  return isBytes ? Buffer.from(value.buffer, value.byteOffset, value.byteLength) : undefined;
}

function partsOf(value: object, text: (part: unknown) => string): string[] {
  const bytes = bytesOf(value);
  if (bytes) return bytes.toString("hex").match(BYTES_A_LINE) ?? [];
  const isList = Array.isArray(value) || util.types.isTypedArray(value);
  const keys = Reflect.ownKeys(value).filter(
    (key) =>
      Object.prototype.propertyIsEnumerable.call(value, key) &&
      !(isList && /^\d+$/.test(String(key))),
  );
  if (value instanceof Error)
    keys.push(...["name", "message", "cause", "errors"].filter((key) => key in value));
  const properties = [...new Set(keys)].map(
    (key) => `${keyText(key)}: ${text(Reflect.get(value, key))}`,
  );
  let items: string[] = [];
  if (isList)
    items = Array.from(value as unknown[], (item, index) =>
      index in value ? text(item) : text(HOLE),
    );
  if (util.types.isMap(value))
    items = [...value].map(([key, item]) => `${text(key)} => ${text(item)}`).sort();
  if (util.types.isSet(value)) items = [...value].map(text).sort();
  return [...items, ...properties.sort()];
}

const HOLE = Symbol("hole");

/** A value as it is stored. Throws for one that is too large, or whose content is out of reach. */
export function serialize(root: unknown): Entry {
  const ancestors: object[] = [];
  let size = 0;
  const counted = (part: string): string => {
    size += part.length + 2 * ancestors.length;
    if (size > MAX_SIZE) throw new Error(`it is longer than ${MAX_SIZE} characters`);
    return part;
  };
  const text = (value: unknown): string => {
    if (!isObject(value)) return counted(value === HOLE ? "<empty>" : primitive(value));
    if (ancestors.includes(value))
      return `[Circular ${ancestors.length - ancestors.indexOf(value)}]`;
    if (ancestors.length >= MAX_DEPTH) throw new Error(`it is nested more than ${MAX_DEPTH} deep`);
    const prototype = Object.getPrototypeOf(value);
    const name: string = prototype
      ? prototype.constructor?.name || "(anonymous)"
      : "(null prototype)";
    const whole = atom(value, name);
    if (whole) return counted(whole);
    size += 2 * (bytesOf(value)?.length ?? 0);
    const [open, close] = Array.isArray(value) || ArrayBuffer.isView(value) ? "[]" : "{}";
    const head = counted(name === "Object" || name === "Array" ? `${open}` : `${name} ${open}`);
    ancestors.push(value);
    const indent = "  ".repeat(ancestors.length);
    const lines = partsOf(value, text).map((part) => `\n${indent}${part},`);
    ancestors.pop();
    return lines.length === 0
      ? head + close
      : `${head}${lines.join("")}\n${indent.slice(2)}${close}`;
  };
  return typeof root === "string"
    ? { kind: "text", content: counted(root) }
    : { kind: "value", content: text(root) };
}
