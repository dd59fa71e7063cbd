// A failure as the terminal shows it: its notes, a coloured diff, and the source lines.

import fs from "node:fs";
import type picocolors from "picocolors";
import type { Headline, Location } from "../protocol/events.ts";
import { splitLines, visible, withoutMark } from "../system/text.ts";
import { fit } from "./progress.ts";

/** Functions that colour text, or leave it plain where colour is off. */
export type Colours = ReturnType<typeof picocolors.createColors>;

const CONTEXT = 2;
const MAX_EXCERPTS = 3;
const MAX_SOURCE = 32 * 2 ** 20;

const sources = new Map<string, string[]>();
let runStartedAt = 0;

function sourceLines(file: string): string[] {
  let lines = sources.get(file);
  if (lines) return lines;
  try {
    const stats = fs.statSync(file);
    // A file that was saved during the run, as by --update, no longer has the lines that ran.
    const changed = stats.mtimeMs > runStartedAt + 1 && stats.mtimeMs <= Date.now() + 1;
    const text =
      stats.isFile() && stats.size < MAX_SOURCE && !changed ? fs.readFileSync(file, "utf8") : "";
    lines = text === "" ? [] : splitLines(withoutMark(text).trimEnd());
  } catch {
    lines = [];
  }
  sources.set(file, lines);
  return lines;
}

/** To be called as a run starts: sources may have changed since the last. */
export function forgetSources(): void {
  runStartedAt = Date.now();
  sources.clear();
}

function excerpt({ file, line }: Location, colours: Colours, columns: number): string[] {
  const all = sourceLines(file);
  if (line > all.length) return [];
  const first = Math.max(1, line - CONTEXT);
  const lines = all
    .slice(first - 1, line + CONTEXT)
    .map((text) => visible(text.slice(0, 500)).replaceAll("\t", "  "));
  const indent = Math.min(...lines.filter((text) => text.trim()).map((text) => text.search(/\S/)));
  const digits = String(first + lines.length - 1).length;
  return lines.map((text, index) => {
    const here = first + index === line;
    const whole =
      `${here ? ">" : " "} ${String(first + index).padStart(digits)} | ${text.slice(indent)}`.trimEnd();
    const shown = fit(whole, columns) === whole ? whole : `${fit(whole, columns - 3)}...`;
    return here ? colours.bold(shown) : colours.dim(shown);
  });
}

function paint(note: string, inDiff: boolean, colours: Colours): string {
  if (inDiff)
    return note[2] === "-"
      ? colours.red(note)
      : note[2] === "+"
        ? colours.green(note)
        : colours.dim(note);
  const [label, left] = /^(?:( {3}left| {2}actual)| {2}right|expected): /.exec(note) ?? [];
  return label ? label + (left ? colours.red : colours.green)(note.slice(label.length)) : note;
}

/** Notes behind a gutter, where no line of a test's own can pass for the report's, or for a CI command. */
export function gutter(lines: string[], colours: Colours): string {
  return lines
    .map((line) => `  ${colours.dim("|")} ${line}`.trimEnd())
    .map((line) => `${line}\n`)
    .join("");
}

/** A failure's notes, with the source of each place that they point at after what they say of it. */
export function viewFailure(
  notes: string[],
  headlines: Headline[],
  fallback: Location | undefined,
  colours: Colours,
  columns: number,
): string {
  let text = "";
  let shown = 0;
  let inDiff = false;
  const places = new Map(headlines.map(({ note, location }) => [note, location]));
  let due = notes.some((note) => places.get(note)) ? undefined : fallback;
  const showSource = (): void => {
    const lines = due && shown++ < MAX_EXCERPTS ? excerpt(due, colours, columns - 2) : [];
    if (lines.length > 0) text += `\n${lines.map((line) => `  ${line}\n`).join("")}\n`;
    due = undefined;
  };
  for (const note of notes) {
    const place = places.get(note);
    if (place) showSource();
    due ??= place;
    inDiff &&= note === "" || /^ {2}[-+ ]( |$)/.test(note);
    text += gutter([place ? colours.bold(note) : paint(note, inDiff, colours)], colours);
    inDiff ||= /^ {3,4}diff: /.test(note);
  }
  showSource();
  return `${text.trimEnd()}\n`;
}
