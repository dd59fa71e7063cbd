// Describes what a test threw.

import { isClass } from "../checks/errors.ts";
import { type Detail, detail, type Failure } from "../protocol/failure.ts";
import { PLACE } from "../protocol/records.ts";
import { isUserFile, originalPosition, showPosition } from "../runtime/location.ts";
import { show } from "../runtime/show-value.ts";
import { attempt, type Ending, unlessThrown } from "../system/attempt.ts";
import { errorFrames } from "../system/error-frames.ts";
import type { Position } from "../system/stack.ts";
import { clip } from "../system/text.ts";
import { isError } from "../system/value-types.ts";
import { describeBareAssertion } from "./assertions.ts";
import { copyHints } from "./classes.ts";
import { errorNotes } from "./error-notes.ts";

/** The most characters of an error's message that are shown. */
export const MAX_MESSAGE = 4000;
const MAX_FRAMES = 12;
const MAX_CAUSES = 8;

/** An error, with whatever was added to it. */
export type Thrown = Error & Record<string, unknown>;

const isThrown = isError as (value: unknown) => value is Thrown;

/** Where in the source a frame of an error's stack is. With source maps on, Node has mapped it. */
export function inSource(frame: Position): Position {
  return process.sourceMapsEnabled ? frame : originalPosition(frame);
}

/** The user's frames in an error's stack, as far out as the test's body. */
function framesOf(error: Error): Position[] {
  const frames: Position[] = [];
  for (const frame of errorFrames(error, / runAsTest /)) {
    if (/ at (async )?__(callDispose|disposeResources) /.test(frame.text)) {
      // A compiler's helpers for `using` lie in the user's file, and so does the function that they call.
      if (frames.length > 1) frames.pop();
    } else if (isUserFile(frame.file)) {
      // tsx wraps a CommonJS file in a function; the call of that is no line of the user's.
      if (frames.length === 0 || !frame.text.includes("at Object.<anonymous> ")) frames.push(frame);
    }
  }
  return frames.slice(0, MAX_FRAMES).map(inSource);
}

/** An error's name, code and message. */
function headline(error: Thrown): string {
  const name = error.name === "Error" ? error.constructor.name || "Error" : error.name;
  const code = typeof error.code === "string" && !error.message.includes(error.code);
  const message = clip(String(error.message).trimEnd(), MAX_MESSAGE);
  return `${name}${code ? ` [${error.code}]` : ""}${message && `: ${message}`}`;
}

/** Whether this is what `using` throws when a disposal fails after something else has. */
function isSuppressing(value: unknown): value is Thrown {
  return isThrown(value) && value.name === "SuppressedError" && "suppressed" in value;
}

/** The errors that a SuppressedError holds, in the order in which they were thrown. */
function unfold(value: unknown, depth = 0): unknown[] {
  if (!isSuppressing(value) || depth === MAX_CAUSES) return [value];
  return [...unfold(value.suppressed, depth + 1), value.error];
}

/** A thrown value under `label`, then its places and causes. A failed assertion has no label. */
function describe(value: unknown, label: string, seen: Set<unknown>, fallback?: string): Detail[] {
  const place = fallback ? [detail("at", fallback)] : [];
  if (!isThrown(value)) return [detail(label, show(value)), ...place];
  if (seen.has(value) || seen.size > MAX_CAUSES)
    return [detail(label, `${show(value)} (not repeated)`)];
  const [first, ...later] = unfold(value);
  if (later.length > 0 && !isSuppressing(first)) {
    const details = describe(first, label, seen, fallback);
    seen.add(value);
    for (const error of later) details.push(...describe(error, "then", seen));
    return [...details, detail("note", `these were thrown as one ${headline(value)}`)];
  }
  seen.add(value);
  const [top, ...callers] = framesOf(value);
  const from = callers.map((frame) => detail("from", showPosition(frame)));
  const assertion = top && seen.size === 1 && describeBareAssertion(value, top);
  if (assertion) return [...assertion, ...from];
  const details = [detail(label, headline(value))];
  details.push(...(top ? [detail("at", showPosition(top))] : place));
  details.push(...from, ...errorNotes(value, top));
  if ("cause" in value) details.push(...describe(value.cause, "cause", seen));
  for (const inner of Array.isArray(value.errors) ? value.errors.slice(0, MAX_CAUSES) : []) {
    if (isThrown(inner)) details.push(...describe(inner, "error", seen));
  }
  return details;
}

/** A thrown value as details of a check's failure. Never throws. */
export function thrownDetails(value: unknown, fallback?: string): Detail[] {
  const details = unlessThrown(() => describe(value, "threw", new Set(), fallback));
  return details ?? [detail("threw", show(value))];
}

/** The same, less the callers, for a check that lists them itself. */
export function threwDetails(value: unknown): Detail[] {
  return thrownDetails(value).filter(({ label }) => label !== "from");
}

function wantedError(expected: unknown): string {
  if (typeof expected !== "function") return `a message with ${show(expected)}`;
  return isClass(expected) ? `an instance of ${expected.name}` : "the predicate to return true";
}

/** An error that is not the one expected. `match` is how the attempt to match the two has ended. */
export function describeWrongError(error: unknown, expected: unknown, match: Ending): Detail[] {
  return [
    detail("wanted", wantedError(expected)),
    ...(match.threw ? [detail("note", `matching threw ${show(match.error)}`)] : []),
    ...threwDetails(error),
    ...copyHints([error, expected]),
  ];
}

/** A thrown value as a failure whose message starts with `lead`. `fallback` places one with no stack. */
export function thrownFailure(value: unknown, lead: string, fallback?: string): Failure {
  const [{ label, text }, ...details] = thrownDetails(value, fallback) as [Detail, ...Detail[]];
  const failure: Failure = { message: label ? lead + text : text, place: fallback, details };
  attempt(() => {
    const [first] = unfold(value);
    if (!isThrown(first)) return;
    const [top, ...callers] = framesOf(first).map(showPosition);
    failure.place = top ?? (Reflect.get(first, PLACE) as string | undefined) ?? fallback;
    if (!label && typeof first.operator === "string") failure.operator = first.operator;
    const start = details.findIndex((line) => line.label === "from");
    if (first === value && start >= 0)
      failure.stack = details.splice(start, callers.length).map((line) => line.text);
  });
  return failure;
}
