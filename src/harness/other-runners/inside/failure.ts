// Words another runner's failure as tapcheck words its own: what, where, and how the values differ.

import type { Location } from "../../../protocol/events.ts";
import type { Leaf } from "../../../protocol/other-runners.ts";
import { PLACE, parseLocation } from "../../../protocol/records.ts";
import { isDependency } from "../../../system/file-types.ts";
import { path, util } from "../../../system/node.ts";
import { ownFile, requireOwn } from "../../../system/own-files.ts";
import { displayPath, pathOf } from "../../../system/paths.ts";
import { startDirectory } from "../../../system/project.ts";
import { splitLines } from "../../../system/text.ts";
import { isError } from "../../../system/value-types.ts";

/** Where and why a test failed. */
export type Failure = Pick<Leaf, "reason" | "notes" | "location">;

const MAX_CALLERS = 4;
const MAX_CAUSES = 5;

/** The reason in a runner's `skip` or `todo`, which may be just `true`. */
export function reasonIn(directive: unknown): string {
  return typeof directive === "string" ? directive : "";
}

/** A place as reports show it, from a path or a URL. */
export function placeAt(file: string, line: number): Location {
  return { file: displayPath(pathOf(file), startDirectory), line };
}

/** The place of a stack's line, if it is in one of the project's own files. */
function ownPlace(frame: string): Location | undefined {
  const text = /^ +at (?:async )?(?:[^(/\\]*? \((.*)\)|(.*))$/.exec(frame);
  const place = parseLocation(text?.[1] ?? text?.[2] ?? "");
  const file = place && pathOf(place.file);
  if (!place || !file || !path.isAbsolute(file) || path.dirname(file) === ownFile(""))
    return undefined;
  return isDependency(path.sep + path.relative(startDirectory, file))
    ? undefined
    : placeAt(file, place.line);
}

/** The project's own places in an error's stack, innermost first, down to a frame that is `last`. */
export function placesIn(error: unknown, last?: RegExp): Location[] {
  const { stack, message } = Object(error);
  if (typeof stack !== "string") return [];
  // A compile error holds the place of the mistake, which is in no frame.
  const mistake = parseLocation(String(Object(error)[PLACE] ?? ""));
  if (mistake) return [placeAt(mistake.file, mistake.line)];
  // A message may quote another stack.
  const frames = typeof message === "string" && message ? stack.replace(message, "") : stack;
  const lines = splitLines(frames);
  const end = last ? lines.findIndex((line) => last.test(line)) : -1;
  const places = lines
    .slice(0, end === -1 ? undefined : end)
    .flatMap((line) => ownPlace(line) ?? []);
  return places.filter((place, index) => !util.isDeepStrictEqual(place, places[index - 1]));
}

function labelled(label: string, text: string): string {
  return `${label.padStart(8)}: ${text.replaceAll("\n", `\n${" ".repeat(10)}`)}`;
}

function show(value: unknown): string {
  return util.inspect(value, { depth: 4, breakLength: 100 });
}

/** Both values, each under its name. */
export function bothValues(actual: unknown, expected: unknown): string[] {
  return [labelled("actual", gistOf(actual)), labelled("expected", gistOf(expected))];
}

/** tapcheck's own comparison of two values, with "actual" for left and "expected" for right. */
export function difference(actual: unknown, expected: unknown): string[] {
  if (util.isDeepStrictEqual(actual, expected))
    return [
      ...bothValues(actual, expected),
      labelled("note", "they are alike, but not the same object"),
    ];
  type Bundle = { explainer: { compareValues(left: unknown, right: unknown): string[] } };
  let lines: string[];
  try {
    lines = requireOwn<Bundle>("./explain.cjs").explainer.compareValues(actual, expected);
  } catch {
    // The test may have mocked the file system.
    return bothValues(actual, expected);
  }
  let inDiff = false;
  return lines.flatMap(splitLines).map((line) => {
    if (inDiff && /^( {2}[-+ ]( |$)|$)/.test(line)) return line;
    inDiff = line.startsWith("   diff: ");
    // "expected" is one longer than our longest label.
    return ` ${line}`
      .replace(/^ {4}left:/, "  actual:")
      .replace(/^ {3}right:/, "expected:")
      .replace(/^( {4}diff: )- left, \+ right/, "$1- actual, + expected");
  });
}

/** An error's name and message, or any other value. */
export function gistOf(value: unknown): string {
  if (!isError(value)) return show(value);
  const { name, message, code } = value as NodeJS.ErrnoException;
  const tag = code && !String(message).includes(code) ? ` [${code}]` : "";
  return `${name}${tag}${message ? `: ${String(message).trimEnd()}` : ""}`;
}

/** The errors that an error holds: its causes, and those of an AggregateError or SuppressedError. */
export function causesOf(error: unknown): string[] {
  const errors = new Set([error]);
  for (const each of errors) {
    if (!isError(each) || errors.size > MAX_CAUSES) continue;
    const { cause, errors: all, error: last, suppressed } = Object(each);
    for (const inner of [cause, last, suppressed, ...(Array.isArray(all) ? all : [])])
      if (inner !== undefined) errors.add(inner);
  }
  return [...errors].slice(1, MAX_CAUSES + 1).map((cause) => labelled("cause", gistOf(cause)));
}

/** A failure that says `text`, at the first of `places`. The others are its callers. */
export function failureAt(places: Location[], text: string, details: string[] = []): Failure {
  const [reason = "", ...rest] = splitLines(text.trim());
  const trail = places
    .slice(0, MAX_CALLERS + 1)
    .map(({ file, line }, index) => labelled(index === 0 ? "at" : "from", `${file}:${line}`));
  return { reason, notes: [reason, ...rest, ...details, ...trail], location: places[0] };
}
