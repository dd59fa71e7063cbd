// Values as snapshot text. This is stored data, so it cannot be util.inspect, which changes with Node.
import type { Content } from "../checks/values/content.ts";
import { isIdentifier } from "../checks/values/names.ts";
import type { Fields } from "../system/internals/inspector.ts";
import { isObject } from "../system/value-types.ts";

/** The most characters of one snapshot. */
const MAX_SIZE = 16 * 2 ** 20;
const MAX_DEPTH = 200;
const BYTES_A_LINE = /.{1,32}/g;

/** What a format stores of one object. */
export interface Outline extends Pick<Content, "bytes" | "items" | "collection" | "fields"> {
  name: string;
  /** Stands for the whole object; braces follow only if there are fields. */
  whole?: string;
}

/** The text of a value that is not an object. */
export function primitive(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return `[Function ${value.name || "(anonymous)"}]`;
  return Object.is(value, -0) ? "-0" : String(value);
}

/** The text of a date's time. */
export function timeText(time: number): string {
  return Number.isNaN(time) ? "invalid" : new Date(time).toISOString();
}

/** An object's properties, under the names that are stored. */
export function properties(owner: object, keys: Iterable<string | symbol>): Fields {
  return Array.from(keys, (key) => {
    const value = Reflect.get(owner, key);
    if (typeof key === "symbol") return [`[${String(key)}]`, value];
    return [isIdentifier(key) ? key : JSON.stringify(key), value];
  });
}

const HOLE = Symbol("hole");

function partsOf(outline: Outline, text: (part: unknown) => string): string[] {
  const { bytes, items, collection, fields = [] } = outline;
  let parts: string[] = [];
  if (bytes) parts = Buffer.from(bytes).toString("hex").match(BYTES_A_LINE) ?? [];
  else if (items) {
    for (let index = 0; index < items.length; index++)
      parts.push(text(index in items ? items[index] : HOLE));
  } else if (collection) {
    const entry = ([key, item]: [unknown, unknown]): string =>
      "get" in collection ? `${text(key)} => ${text(item)}` : text(key);
    parts = Array.from(collection.entries(), entry).sort();
  }
  return parts.concat(fields.map(([name, field]) => `${name}: ${text(field)}`).sort());
}

/** A string as it is, or another value's text in a format's view. Throws for one that is too large. */
export function serialize(root: unknown, outlineOf: (value: object) => Outline): string {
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
    const outline = outlineOf(value);
    const outer = "  ".repeat(ancestors.length);
    const whole = outline.whole?.replaceAll("\n", `\n${outer}`);
    if (whole !== undefined && !outline.fields?.length) return counted(whole);
    size += 2 * (outline.bytes?.length ?? 0);
    const [open, close] = Array.isArray(value) || ArrayBuffer.isView(value) ? "[]" : "{}";
    const name = whole ?? outline.name;
    const head = counted(name === "Object" || name === "Array" ? `${open}` : `${name} ${open}`);
    ancestors.push(value);
    const lines = partsOf(outline, text).map((part) => `\n${outer}  ${part},`);
    ancestors.pop();
    return lines.length === 0 ? head + close : `${head}${lines.join("")}\n${outer}${close}`;
  };
  return typeof root === "string" ? counted(root) : text(root);
}
