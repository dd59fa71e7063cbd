// Another runner's failure as a record, and as the notes of a leaf.
import type { Location } from "../../../protocol/events.ts";
import { type Detail, detail, type Failure } from "../../../protocol/failure.ts";
import { loaderServices } from "../../../protocol/loader.ts";
import { PLACE, parseLocation } from "../../../protocol/records.ts";
import { unlessThrown } from "../../../system/attempt.ts";
import { errorFrames } from "../../../system/error-frames.ts";
import { isDependency } from "../../../system/file-types.ts";
import { path } from "../../../system/node.ts";
import { ownFile } from "../../../system/own-files.ts";
import { loadPart } from "../../../system/parts.ts";
import { displayPath, pathOf } from "../../../system/paths.ts";
import { startDirectory } from "../../../system/project.ts";
import { clip, splitLines } from "../../../system/text.ts";
import { isError } from "../../../system/value-types.ts";

const MAX_CALLERS = 4;
const MAX_CAUSES = 5;
/** Keeps a failure's record within the longest line that the command reads. */
const MAX_TEXT = 10_000;

/** `path:line` as reports show it, from a path or a URL. */
export function placeAt({ file, line }: Location): string {
  return `${displayPath(pathOf(file), startDirectory)}:${line}`;
}

function isProjectFile(name: string): boolean {
  const file = pathOf(name);
  if (!path.isAbsolute(file) || path.dirname(file) === ownFile("")) return false;
  return !isDependency(path.sep + path.relative(startDirectory, file));
}

/** The project's own places in an error's stack, innermost first, down to a frame that is `last`. */
export function placesIn(error: unknown, last?: RegExp): string[] {
  // A compile error holds the place of the mistake, which is in no frame.
  const mistake = unlessThrown(() => parseLocation(Object(error)[PLACE]));
  if (mistake) return [placeAt(mistake)];
  const frames = unlessThrown(() => errorFrames(Object(error), last)) ?? [];
  const places = frames.filter(({ file }) => isProjectFile(file)).map(placeAt);
  return places.filter((place, index) => place !== places[index - 1]);
}

/** The errors that an error holds, as its cause or otherwise, and then the loader's advice. */
export function errorDetails(error: unknown): Detail[] {
  const errors = new Set([error]);
  for (const each of errors) {
    if (!isError(each) || errors.size > MAX_CAUSES) continue;
    const { cause, errors: all, error: last, suppressed } = Object(each);
    for (const inner of [cause, last, suppressed, ...(Array.isArray(all) ? all : [])])
      if (inner !== undefined) errors.add(inner);
  }
  const { printValue } = loadPart("explain");
  const causes = [...errors].slice(1, MAX_CAUSES + 1).map(printValue);
  const advice = loaderServices()?.adviceFor?.(error) ?? [];
  return [
    ...causes.map((text) => detail("cause", text)),
    ...advice.map((text) => detail("hint", text)),
  ];
}

/** The failure that `describe` gives, at the first of `places`. The others are its callers. */
export function failureAt([place, ...callers]: string[], describe: () => Failure): Failure {
  const failure = unlessThrown(describe) ?? { message: "threw a value that cannot be shown" };
  const details = [...(failure.details ?? []), ...(place ? [detail("at", place)] : [])];
  return {
    message: clip(failure.message.trim(), MAX_TEXT),
    place,
    operator: failure.operator,
    details: details.map(({ label, text }) => detail(label, clip(text, MAX_TEXT))),
    stack: callers.slice(0, MAX_CALLERS),
  };
}

/** A failure's lines. They are one column wider than the runtime's, for the word "expected". */
export function failureNotes({ message, details = [], stack = [] }: Failure): string[] {
  const lines = [...details, ...stack.map((caller) => detail("from", caller))].map(
    ({ label, text }) =>
      `${label.padStart(8)}: ${label === "diff" ? text : text.replaceAll("\n", `\n${" ".repeat(10)}`)}`,
  );
  return [message, ...lines].flatMap(splitLines);
}
