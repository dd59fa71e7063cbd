// Values as text, in the style of util.inspect but with all that the comparison sees.

import { type Collection, type Content, contentOf } from "../checks/values/content.ts";
import { spreadMarkup } from "../checks/values/dom.ts";
import { classNameOf, distinctFields } from "../checks/values/names.ts";
import { withRealBuiltIns } from "../checks/values/unpatched.ts";
import { MAX_VALUE, quote } from "../runtime/show-value.ts";
import { unlessThrown } from "../system/attempt.ts";
import { util } from "../system/node.ts";
import { plural } from "../system/text.ts";
import { isError, isObject } from "../system/value-types.ts";
import { hexCells } from "./strings.ts";

interface Style {
  depth: number;
  /** The most items of one list, or entries of one collection. */
  items: number;
  characters: number;
  /** A line for each part, sorted, and a comma after each, so that adding one changes no other. */
  spread?: true;
}

type Printer = (part: unknown) => string;

const LINE: Style = { depth: 3, items: 20, characters: 200 };
const SPREAD: Style = { depth: 50, items: Infinity, characters: MAX_VALUE, spread: true };
/** Past this many parts, the rest of a value is left out. */
const MAX_PARTS = 20_000;
const MAX_BYTES = 50;

const FRAME = /\n\s+at [^\n]*?(?::\d+:\d+\)?|\((?:<anonymous>|native|index \d+)\))/g;
const PROMISE_MARK =
  /,\s+\[?Symbol\((?:(?:trigger_)?async_id_symbol|kResourceStore)\)\]?: (?:\d+|undefined|<test>)/g;

/** util.inspect on one line, less errors' stacks and the marks that following tests leaves on promises. */
function inspect(value: unknown, { characters }: Style): string {
  const limits = { depth: 3, maxArrayLength: 20, maxStringLength: characters };
  const options = { ...limits, compact: true, breakLength: Infinity, colors: false };
  const text = util.inspect(value, options);
  return text.replace(FRAME, "").replace(PROMISE_MARK, "").replace(/\n */g, " ");
}

/** Says that this many are left out, if any are. */
function more(count: number, noun: string): string[] {
  return count > 0 ? [`... ${plural(count, `more ${noun}`)}`] : [];
}

/** What stands for the whole object, so that braces follow only if it has further parts. */
function title(value: object, content: Content, name: string, style: Style): string | undefined {
  const { form, atom, bytes, items } = content;
  const unless = (usual: string): string => (name === usual ? "" : `${name} `);
  if (form === "markup") return style.spread ? spreadMarkup(String(atom)) : String(atom);
  if (form === "text") return `${name} ${quote(String(atom))}`;
  if (form === "boxed") return `[${name}: ${inspect(atom, style)}]`;
  if (form === "pattern") return unless("RegExp") + atom;
  if (form === "date") return unless("Date") + inspect(new Date(atom as number), style);
  if (bytes && (!items || Buffer.isBuffer(value))) {
    const cells = hexCells(style.spread ? bytes : bytes.subarray(0, MAX_BYTES));
    return `<${name} ${[...cells, ...more(bytes.length - cells.length, "byte")].join(" ")}>`;
  }
  if (!isError(value)) return undefined;
  const kind = value.name === name ? name : `${name} (${String(value.name)})`;
  if (value.message === "") return `[${kind}]`;
  return `[${kind}: ${inspect(String(value.message), style).replace(/^(.)(.*)\1$/, "$2")}]`;
}

function opening(value: object, { items, collection }: Content, name: string): string {
  if (items) return name === "Array" ? "" : `${name}(${items.length}) `;
  if (collection) return `${name}(${collection.size}) `;
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  if (tag !== "Object" && tag !== name) return `${name} [${tag}] `;
  return name === "Object" ? "" : `${name} `;
}

function printsItself(value: object, { bytes, form }: Content, name: string): boolean {
  if (!(util.inspect.custom in value) || bytes || isError(value)) return false;
  return form !== "markup" && !/^(URL|Temporal\..*)$/.test(name);
}

function itemTexts(items: ArrayLike<unknown>, limit: number, text: Printer): string[] {
  const texts: string[] = [];
  let indexes: number[] | undefined;
  let index = 0;
  while (index < items.length && texts.length < limit) {
    if (index in items) {
      texts.push(text(items[index++]));
      continue;
    }
    indexes ??= Object.keys(items).map(Number);
    const start = index;
    index = indexes.find((other) => other > start) ?? items.length;
    texts.push(`<${plural(index - start, "empty item")}>`);
  }
  return [...texts, ...more(items.length - index, "item")];
}

function entryTexts(collection: Collection, limit: number, text: Printer): string[] {
  const texts: string[] = [];
  for (const [key, item] of collection.entries()) {
    if (texts.length >= limit) return [...texts, ...more(collection.size - limit, "item")];
    texts.push("get" in collection ? `${text(key)} => ${text(item)}` : text(key));
  }
  return texts;
}

function partsOf(value: object, content: Content, style: Style, text: Printer): string[] {
  const { items, collection, keys, sealed } = content;
  const order = (texts: string[]): string[] => (style.spread ? texts.sort() : texts);
  const isBesideTitle = (key: unknown): boolean =>
    !(isError(value) && (key === "name" || key === "message"));
  const property = (key: string | symbol): string => {
    const shown = unlessThrown(() => text(Reflect.get(value, key))) ?? "[throws when it is read]";
    if (typeof key === "symbol") return `[${String(key)}]: ${shown}`;
    return `${/^[A-Za-z_]\w*$/.test(key) ? key : inspect(key, style)}: ${shown}`;
  };
  const fields = distinctFields(content).filter(([name]) => isBesideTitle(name));
  return [
    ...(items && !Buffer.isBuffer(value) ? itemTexts(items, style.items, text) : []),
    ...(collection ? order(entryTexts(collection, style.items, text)) : []),
    ...order([
      ...fields.map(([name, field]) => `${name}: ${text(field)}`),
      ...keys.slice(0, MAX_PARTS).filter(isBesideTitle).map(property),
    ]),
    ...(sealed ? ["<out of sight>"] : []),
  ];
}

function print(root: unknown, style: Style, custom: boolean): string {
  let budget = MAX_PARTS;
  /** `holders` are the objects that lead to the value, innermost first. */
  const text = (value: unknown, holders: object[]): string => {
    if (--budget < 0) return "...";
    if (!isObject(value)) return inspect(value, style);
    if (holders.includes(value)) return `[Circular ${holders.indexOf(value) + 1}]`;
    const content = contentOf(value);
    const { keys, fields, items, collection, form, sealed } = content;
    const name = classNameOf(value, form) ?? "[Object: null prototype]";
    if ((custom && printsItself(value, content, name)) || sealed === "built-in")
      return inspect(value, style);
    const lineBreak = `\n${style.spread ? "  ".repeat(holders.length) : ""}`;
    const whole = title(value, content, name, style)?.replaceAll("\n", lineBreak);
    const hasParts = keys.length || fields?.length || items?.length || collection?.size;
    if (holders.length > style.depth && hasParts)
      return whole ?? (name.startsWith("[") ? name : `[${name}]`);
    const inner = [value, ...holders];
    const parts = partsOf(value, content, style, (part) => text(part, inner));
    if (whole !== undefined && parts.length === 0) return whole;
    const [open, close] = items && whole === undefined ? "[]" : "{}";
    const head = (whole === undefined ? opening(value, content, name) : `${whole} `) + open;
    if (parts.length === 0) return head + close;
    if (!style.spread) return `${head} ${parts.join(", ")} ${close}`;
    return head + parts.map((part) => `${lineBreak}  ${part},`).join("") + lineBreak + close;
  };
  return withRealBuiltIns(() => text(root, []));
}

/** A value on one line, a few levels deep. Without `custom`, no class prints itself. */
export function printLine(value: unknown, custom = true): string {
  return print(value, LINE, custom);
}

/** A value with a line for each part, to be diffed. */
export function printSpread(value: unknown, custom = true): string {
  return print(value, SPREAD, custom);
}
