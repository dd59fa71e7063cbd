// Describes what a test threw.

import type { Failure } from "../protocol/failure.ts";
import { PLACE } from "../protocol/records.ts";
import { tryPart } from "../system/parts.ts";
import { type Position, parseFrame } from "../system/stack.ts";
import { clip } from "../system/text.ts";
import { originalPosition, originOfFile, showPosition } from "./location.ts";
import { labelled, show } from "./show-value.ts";

/** The most characters of an error's message that are shown. */
export const MAX_MESSAGE = 4000;
const MAX_FRAMES = 12;
const MAX_CAUSES = 8;

type Thrown = Error & Record<string, unknown>;

function isError(value: unknown): value is Thrown {
  return value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";
}

/** The user's frames in an error's stack, as far out as the test's body. */
function framesOf(error: Thrown): Position[] {
  const stack = typeof error.stack === "string" ? error.stack : "";
  // The message may quote another stack.
  const start = stack.includes(error.message)
    ? stack.indexOf(error.message) + error.message.length
    : 0;
  const frames: Position[] = [];
  for (const line of stack.slice(start).split("\n")) {
    if (line.includes(" runAsTest ")) break;
    // A compiler's helpers for `using` lie in the user's file, and so does the function that they call.
    if (/ at (async )?__(callDispose|disposeResources) /.test(line)) {
      if (frames.length > 1) frames.pop();
      continue;
    }
    const position = parseFrame(line);
    if (!position || originOfFile(position.file) !== "user") continue;
    // tsx wraps a CommonJS file in a function; the call of that is no line of the user's.
    if (frames.length > 0 && line.includes("at Object.<anonymous> ")) continue;
    // With source maps on, Node has mapped the stack already.
    frames.push(process.sourceMapsEnabled ? position : originalPosition(position));
  }
  return frames.slice(0, MAX_FRAMES);
}

function headline(error: Thrown): string {
  const name = error.name === "Error" ? error.constructor.name || "Error" : error.name;
  const code = typeof error.code === "string" && !error.message.includes(error.code);
  const message = clip(String(error.message).trimEnd(), MAX_MESSAGE);
  return `${name}${code ? ` [${error.code}]` : ""}${message && `: ${message}`}`;
}

/** Whether this is what `using` throws when a disposal fails after something else has. */
function isSuppressing(value: unknown): value is Thrown {
  return isError(value) && value.name === "SuppressedError" && "suppressed" in value;
}

/** The errors that a SuppressedError holds, in the order in which they were thrown. */
function unfold(value: unknown, depth = 0): unknown[] {
  if (!isSuppressing(value) || depth === MAX_CAUSES) return [value];
  return [...unfold(value.suppressed, depth + 1), value.error];
}

function describe(value: unknown, lead: string, seen: Set<unknown>, fallback?: string): string[] {
  const place = fallback ? [labelled("at", fallback)] : [];
  if (!isError(value)) return [lead + show(value), ...place];
  if (seen.has(value) || seen.size > MAX_CAUSES) return [`${lead}${show(value)} (not repeated)`];
  const [first, ...later] = unfold(value);
  if (later.length > 0 && !isSuppressing(first)) {
    const lines = describe(first, lead, seen, fallback);
    seen.add(value);
    for (const error of later) lines.push(...describe(error, labelled("then", ""), seen));
    return [...lines, labelled("note", `these were thrown as one ${headline(value)}`)];
  }
  seen.add(value);
  const [top, ...callers] = framesOf(value);
  const wording = tryPart("details");
  const from = callers.map((frame) => labelled("from", showPosition(frame)));
  if (wording && top && value.name === "AssertionError" && seen.size === 1) {
    return [...wording.describeBareAssertion(value, top), ...from];
  }
  const lines = [lead + headline(value)];
  lines.push(...(top ? [labelled("at", showPosition(top))] : place));
  lines.push(...from, ...(wording?.errorNotes(value, top) ?? []));
  if ("cause" in value) lines.push(...describe(value.cause, labelled("cause", ""), seen));
  for (const inner of Array.isArray(value.errors) ? value.errors.slice(0, MAX_CAUSES) : []) {
    if (isError(inner)) lines.push(...describe(inner, labelled("error", ""), seen));
  }
  return lines;
}

function placeOf(value: unknown): string | undefined {
  if (!isError(value)) return undefined;
  const [top] = framesOf(value);
  return top ? showPosition(top) : (Reflect.get(value, PLACE) as string | undefined);
}

/** Shows a thrown value after `lead`; `fallback` places one that has no stack. */
export function describeThrown(value: unknown, lead: string, fallback?: string): Failure {
  try {
    const [message = "", ...lines] = describe(value, lead, new Set(), fallback);
    return {
      message,
      lines,
      place: placeOf(unfold(value)[0]) ?? fallback,
    };
  } catch {
    return { message: lead + show(value), place: fallback };
  }
}

/** The `threw:` lines under a failed check, less the callers, which the check lists itself. */
export function threwLines(value: unknown): string[] {
  const { message, lines = [] } = describeThrown(value, labelled("threw", ""));
  return [message, ...lines].filter((line) => !/^ +from: /.test(line));
}
