// An inline snapshot's text, and the template literal that holds it.

import { escaped } from "../format.ts";
import { outlineOf } from "../outline.ts";
import { serialize } from "../serialize.ts";

/** What would end the literal, or what an editor, git or a terminal might change or hide. */
const FRAGILE = /[\\`]|\$(?=\{)|(?![\t\n])[\p{Cc}\p{Cs}\p{Cf}\u2028\u2029\ufffd]|[^\S\n](?=\n)/gu;

/** A value's text. A string is put in quotes, so that `"1"` is not `1`, but is otherwise as it is. */
export function inlineText(value: unknown): string {
  const text = serialize(value, outlineOf);
  return typeof value === "string" ? `"${text}"` : text;
}

/** The text in a literal's value: a block loses its first and last line, and its indentation. */
export function textInLiteral(literal: string): string {
  const [, indent = "", block] = /^\n([ \t]*)(.*)\n[ \t]*$/s.exec(literal) ?? [];
  return block?.replaceAll(`\n${indent}`, "\n") ?? literal;
}

/** The source of a literal for a text, in a line with this indentation. */
export function literalFor(text: string, indent: string, step: string, lineEnd: string): string {
  const lines = text.replace(FRAGILE, escaped).split("\n");
  if (lines.length === 1) return `\`${lines[0]}\``;
  const block = lines.map((line) => line && indent + step + line);
  return ["`", ...block, `${indent}\``].join(lineEnd);
}
