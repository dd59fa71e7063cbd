// Turns an option's text into its value. Each throws an error that says what the text must be.

import { parseSelector } from "../../protocol/selector.ts";
import { splitList } from "../../system/command-line-quoting.ts";
import { kindOf } from "../../system/files.ts";
import { path } from "../../system/node.ts";

/** Reads a number of some form, within bounds. */
export function numberWhere(
  pattern: RegExp,
  least: number,
  most: number,
  wanted: string,
): (text: string) => number {
  return (text) => {
    if (pattern.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new Error(`it must be ${wanted}`);
  };
}

/** A number that may have a fraction. */
export const DECIMAL = /^(\d+\.?\d*|\.\d+)$/;

/** A number from 0 to 100. */
export const percentage = numberWhere(DECIMAL, 0, 100, "a percentage from 0 to 100");

/** Any text but none. */
export function someText(text: string): string {
  if (text.trim() === "") throw new Error("it must not be empty");
  return text;
}

/** A selector, which stays text. */
export function selector(text: string): string {
  parseSelector(text);
  return text;
}

/** `2/4`. */
export function shard(text: string): { index: number; count: number } {
  const [, index = 0, count = 0] = /^(\d{1,4})\/(\d{1,4})$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new Error("it must be I/N with I from 1 to N, such as 1/4");
}

/** Reads one of a few words. */
export function oneOf<Word extends string>(...words: Word[]): (text: string) => Word {
  return (text) => {
    if (words.includes(text as Word)) return text as Word;
    throw new Error(`it must be ${words.slice(0, -1).join(", ")} or ${words.at(-1)}`);
  };
}

/** Items with commas between them. */
export function commaList(text: string): string[] {
  return splitList(someText(text));
}

/** One item of a list, which may itself hold commas. */
export function listItem(text: string): string[] {
  return [someText(text)];
}

/** A module as an option names it: a file's absolute path, or else a package's name as it is. */
export function moduleFrom(directory: string, name: string): string {
  const file = path.resolve(directory, name);
  return /^\.\.?([\\/]|$)/.test(name) || kindOf(file) === "file" ? file : name;
}
