// A failure as the terminal shows it: its notes, a coloured diff, and the source lines.

import fs from "node:fs";
import picocolors from "picocolors";
import type { TestEvent } from "../protocol/events.ts";
import { unlessThrown } from "../system/attempt.ts";
import { remembering } from "../system/maps.ts";
import { terminalWidth, wantsColour } from "../system/terminal.ts";
import { splitLines, visible, withoutMark } from "../system/text.ts";
import { fit } from "./progress.ts";

/** Functions that colour text, or leave it plain where colour is off. */
export const colours = picocolors.createColors(wantsColour());

/** What is shown of a failed test or file. */
export type Shown = Pick<TestEvent, "notes" | "headlines" | "location">;

const CONTEXT = 2;
/** The most failing lines that an excerpt marks. */
const MAX_MARKED = 10;
const MAX_SOURCE = 32 * 2 ** 20;

/** Gives a function for the lines of a source file. Make one as each run starts. */
export function sourceReader(): (file: string) => string[] {
  const startedAt = Date.now();
  const read = (file: string): string => {
    const stats = fs.statSync(file);
    // A file that was saved during the run, as by --update, no longer has the lines that ran.
    const changed = stats.mtimeMs > startedAt + 1 && stats.mtimeMs <= Date.now() + 1;
    return stats.isFile() && stats.size < MAX_SOURCE && !changed
      ? fs.readFileSync(file, "utf8")
      : "";
  };
  return remembering((file) => {
    const text = unlessThrown(() => read(file));
    return text ? splitLines(withoutMark(text).trimEnd()) : [];
  });
}

/** Of `all` lines, those around the `marked` ones, with a row of dots for each gap. */
function excerpt(all: string[], marked: number[]): string[] {
  const columns = (terminalWidth() ?? 120) - 2;
  const near = (line: number): number[] =>
    Array.from({ length: 2 * CONTEXT + 1 }, (_, index) => line - CONTEXT + index);
  const numbers = [...new Set(marked.filter((line) => line <= all.length).flatMap(near))]
    .filter((line) => line >= 1 && line <= all.length)
    .sort((a, b) => a - b);
  const texts = numbers.map((line) =>
    visible(all[line - 1]?.slice(0, 500) ?? "").replaceAll("\t", "  "),
  );
  const indent = Math.min(...texts.filter((text) => text.trim()).map((text) => text.search(/\S/)));
  const digits = String(numbers.at(-1)).length;
  return numbers.flatMap((line, index) => {
    const here = marked.includes(line);
    const start = `${here ? ">" : " "} ${String(line).padStart(digits)}`;
    const whole = `${start} | ${texts[index]?.slice(indent)}`.trimEnd();
    const shown = fit(whole, columns) === whole ? whole : `${fit(whole, columns - 3)}...`;
    const gap = index > 0 && numbers[index - 1] !== line - 1 ? [colours.dim("  ...")] : [];
    return [...gap, here ? colours.bold(shown) : colours.dim(shown)];
  });
}

function paint(note: string, inDiff: boolean): string {
  if (inDiff && note[2] === "-") return colours.red(note);
  if (inDiff) return note[2] === "+" ? colours.green(note) : colours.dim(note);
  const [label, left] = /^(?:( {3}left| {2}actual)| {2}right|expected): /.exec(note) ?? [];
  return label ? label + (left ? colours.red : colours.green)(note.slice(label.length)) : note;
}

/** Notes behind a gutter, where no line of a test's own can pass for the report's, or for a CI command. */
export function gutter(lines: string[]): string {
  return lines.map((line) => `${`  ${colours.dim("|")} ${line}`.trimEnd()}\n`).join("");
}

/** A failure's notes, and then one excerpt of each file that they point at. */
export function viewFailure(failure: Shown, sourceOf: (file: string) => string[]): string {
  const { notes, headlines = [], location } = failure;
  const places = new Map(headlines.map(({ note, location }) => [note, location]));
  let inDiff = false;
  const painted = notes.map((note) => {
    inDiff &&= note === "" || /^ {2}[-+ ]( |$)/.test(note);
    const line = places.get(note) ? colours.bold(note) : paint(note, inDiff);
    inDiff ||= /^ {3,4}diff: /.test(note);
    return line;
  });
  const found = [...new Set(notes)].flatMap((note) => places.get(note) ?? []);
  const marked = found.length > 0 || !location ? found.slice(0, MAX_MARKED) : [location];
  const files = [...new Set(marked.map(({ file }) => file))];
  const excerpts = files.map((file) => {
    const numbers = marked.filter((place) => place.file === file).map(({ line }) => line);
    const lines = excerpt(sourceOf(file), numbers);
    if (lines.length > 0 && files.length > 1) lines.unshift(colours.dim(`in ${visible(file)}:`));
    return lines.length > 0 ? `\n${lines.map((line) => `  ${line}\n`).join("")}` : "";
  });
  return gutter(painted) + excerpts.join("");
}
