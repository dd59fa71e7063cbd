// Values as text, in the style of util.inspect but with all that the comparison sees.

import { type Content, contentOf } from "../checks/values/content.ts";
import { markupLines } from "../checks/values/dom.ts";
import { classNameOf, distinctFields } from "../checks/values/names.ts";
import { withRealBuiltIns } from "../checks/values/unpatched.ts";
import { MAX_VALUE, quote } from "../runtime/show-value.ts";
import { util } from "../system/node.ts";
import { isError, isObject } from "../system/value-types.ts";

interface Style {
  depth: number;
  /** The most items of one list, or entries of one collection. */
  items: number;
  characters: number;
  /** A line for each part, sorted, and a comma after each, so that adding one changes no other. */
  spread: boolean;
  /** Whether a class may print itself, through util.inspect.custom. */
  custom: boolean;
}

const LINE = { depth: 3, items: 20, characters: 200, spread: false };
const SPREAD = { depth: 50, items: Infinity, characters: MAX_VALUE, spread: true };
/** Past this many parts, the rest of a value is left out. */
const MAX_PARTS = 20_000;
const MAX_BYTES = 50;

/** util.inspect on one line, less errors' stacks and the marks that following tests leaves on promises. */
function inspect(value: unknown, { characters }: Style): string {
  const options = {
    depth: 3,
    compact: true,
    breakLength: Infinity,
    maxArrayLength: 20,
    colors: false,
  };
  return util
    .inspect(value, { ...options, maxStringLength: characters })
    .replace(/\n\s+at [^\n]*?(?::\d+:\d+\)?|\((?:<anonymous>|native|index \d+)\))/g, "")
    .replace(
      /,\s+\[?Symbol\((?:(?:trigger_)?async_id_symbol|kResourceStore)\)\]?: (?:\d+|undefined|<test>)/g,
      "",
    )
    .replace(/\n */g, " ");
}

function more(count: number, noun: string): string {
  return `... ${count} more ${noun}${count === 1 ? "" : "s"}`;
}

function hex(bytes: Uint8Array, limit: number): string {
  const cells = Array.from(bytes.subarray(0, limit), (byte) => byte.toString(16).padStart(2, "0"));
  return [...cells, ...(bytes.length > limit ? [more(bytes.length - limit, "byte")] : [])].join(
    " ",
  );
}

/** What stands for the whole object, so that braces follow only if it has further parts. */
function wholeText(
  value: object,
  content: Content,
  name: string,
  style: Style,
): string | undefined {
  const { form, atom, bytes, items } = content;
  if (form === "markup") return style.spread ? markupLines(String(atom)).join("\n") : String(atom);
  if (form === "text") return `${name} ${quote(String(atom))}`;
  if (form === "boxed") return `[${name}: ${inspect(atom, style)}]`;
  if (form === "pattern") return `${name === "RegExp" ? "" : `${name} `}${atom}`;
  if (form === "date")
    return `${name === "Date" ? "" : `${name} `}${inspect(new Date(atom as number), style)}`;
  if (bytes && (!items || Buffer.isBuffer(value)))
    return `<${name} ${hex(bytes, style.spread ? Infinity : MAX_BYTES)}>`;
  if (!isError(value)) return undefined;
  const title = value.name === name ? name : `${name} (${String(value.name)})`;
  return `[${title}${value.message === "" ? "" : `: ${inspect(String(value.message), style).replace(/^(.)(.*)\1$/, "$2")}`}]`;
}

function opening(value: object, { items, collection }: Content, name: string): string {
  if (items) return name === "Array" ? "" : `${name}(${items.length}) `;
  if (collection) return `${name}(${collection.size}) `;
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  if (tag !== "Object" && tag !== name) return `${name} [${tag}] `;
  return name === "Object" ? "" : `${name} `;
}

function itemTexts(
  items: ArrayLike<unknown>,
  limit: number,
  text: (part: unknown) => string,
): string[] {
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
    texts.push(`<${index - start} empty item${index - start === 1 ? "" : "s"}>`);
  }
  return index < items.length ? [...texts, more(items.length - index, "item")] : texts;
}

function entryTexts(
  collection: NonNullable<Content["collection"]>,
  limit: number,
  text: (part: unknown) => string,
): string[] {
  const texts: string[] = [];
  for (const [key, item] of collection.entries()) {
    if (texts.length >= limit) return [...texts, more(collection.size - limit, "item")];
    texts.push("get" in collection ? `${text(key)} => ${text(item)}` : text(key));
  }
  return texts;
}

function print(root: unknown, style: Style): string {
  const ancestors: object[] = [];
  let budget = MAX_PARTS;
  const order = (texts: string[]): string[] => (style.spread ? texts.sort() : texts);
  const property = (owner: object, key: string | symbol): string => {
    const name =
      typeof key === "symbol"
        ? `[${String(key)}]`
        : /^[A-Za-z_]\w*$/.test(key)
          ? key
          : inspect(key, style);
    try {
      return `${name}: ${text(Reflect.get(owner, key))}`;
    } catch {
      return `${name}: [throws when it is read]`;
    }
  };
  const partsOf = (value: object, content: Content): string[] => {
    const { items, collection, keys } = content;
    const inTitle = (name: string | symbol): boolean =>
      isError(value) && (name === "name" || name === "message");
    const fields = distinctFields(content).filter(([name]) => !inTitle(name));
    return [
      ...(items && !Buffer.isBuffer(value) ? itemTexts(items, style.items, text) : []),
      ...(collection ? order(entryTexts(collection, style.items, text)) : []),
      ...order([
        ...fields.map(([name, field]) => `${name}: ${text(field)}`),
        ...keys
          .slice(0, MAX_PARTS)
          .filter((key) => !inTitle(key))
          .map((key) => property(value, key)),
      ]),
    ];
  };
  const text = (value: unknown): string => {
    if (--budget < 0) return "...";
    if (!isObject(value)) return inspect(value, style);
    if (ancestors.includes(value))
      return `[Circular ${ancestors.length - ancestors.indexOf(value)}]`;
    const content = contentOf(value);
    const name = classNameOf(value, content) ?? "[Object: null prototype]";
    const printsItself =
      style.custom &&
      util.inspect.custom in value &&
      !content.bytes &&
      !isError(value) &&
      content.form !== "markup" &&
      !/^(URL|Temporal\..*)$/.test(name);
    if (printsItself || content.sealed === "built-in") return inspect(value, style);
    const whole = wholeText(value, content, name, style);
    const isEmpty =
      !content.keys.length &&
      !content.fields?.length &&
      !content.items?.length &&
      !content.collection?.size;
    if (ancestors.length > style.depth && !isEmpty)
      return whole ?? (name.startsWith("[") ? name : `[${name}]`);
    ancestors.push(value);
    let parts: string[];
    try {
      parts = [...partsOf(value, content), ...(content.sealed ? ["<out of sight>"] : [])];
    } finally {
      ancestors.pop();
    }
    if (whole !== undefined && parts.length === 0) return whole;
    const [open, close] = content.items && whole === undefined ? "[]" : "{}";
    const head = (whole === undefined ? opening(value, content, name) : `${whole} `) + open;
    if (parts.length === 0) return head + close;
    if (!style.spread) return `${head} ${parts.join(", ")} ${close}`;
    return `${head}${parts.map((part) => `\n${part},`.replaceAll("\n", "\n  ")).join("")}\n${close}`;
  };
  return withRealBuiltIns(() => text(root));
}

/** A value on one line, a few levels deep. Without `custom`, no class prints itself. */
export function printLine(value: unknown, custom = true): string {
  return print(value, { ...LINE, custom });
}

/** A value with a line for each part, to be diffed. */
export function printSpread(value: unknown, custom = true): string {
  return print(value, { ...SPREAD, custom });
}
