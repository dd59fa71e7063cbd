// Describes what a test threw.

import { type Detail, detail, type Failure } from "../protocol/failure.ts";
import { PLACE } from "../protocol/records.ts";
import { attempt } from "../system/attempt.ts";
import { type Position, parseFrame } from "../system/stack.ts";
import { clip } from "../system/text.ts";
import { explainer } from "./explainer.ts";
import { originalPosition, originOfFile, showPosition } from "./location.ts";
import { show } from "./show-value.ts";

/** The most characters of an error's message that are shown. */
export const MAX_MESSAGE = 4000;
const MAX_FRAMES = 12;
const MAX_CAUSES = 8;

/** An error, with whatever was added to it. */
export type Thrown = Error & Record<string, unknown>;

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

/** An error's name, code and message. */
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

/** A thrown value under `label`, then its places and causes. A failed assertion has no label. */
function describe(value: unknown, label: string, seen: Set<unknown>, fallback?: string): Detail[] {
  const place = fallback ? [detail("at", fallback)] : [];
  if (!isError(value)) return [detail(label, show(value)), ...place];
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
  const assertion = top && seen.size === 1 && explainer()?.describeBareAssertion(value, top);
  if (assertion) return [...assertion, ...from];
  const details = [detail(label, headline(value))];
  details.push(...(top ? [detail("at", showPosition(top))] : place));
  details.push(...from, ...(explainer()?.errorNotes(value, top) ?? []));
  if ("cause" in value) details.push(...describe(value.cause, "cause", seen));
  for (const inner of Array.isArray(value.errors) ? value.errors.slice(0, MAX_CAUSES) : []) {
    if (isError(inner)) details.push(...describe(inner, "error", seen));
  }
  return details;
}

/** A thrown value as details of a check's failure. Never throws. */
export function thrownDetails(value: unknown, fallback?: string): Detail[] {
  const described = attempt(() => describe(value, "threw", new Set(), fallback));
  return described.threw ? [detail("threw", show(value))] : (described.value as Detail[]);
}

/** The same, less the callers, for a check that lists them itself. */
export function threwDetails(value: unknown): Detail[] {
  return thrownDetails(value).filter(({ label }) => label !== "from");
}

/** A thrown value as a failure whose message starts with `lead`. `fallback` places one with no stack. */
export function describeThrown(value: unknown, lead: string, fallback?: string): Failure {
  const [{ label, text }, ...details] = thrownDetails(value, fallback) as [Detail, ...Detail[]];
  const failure: Failure = { message: label ? lead + text : text, place: fallback, details };
  attempt(() => {
    const [first] = unfold(value);
    if (!isError(first)) return;
    const [top, ...callers] = framesOf(first).map(showPosition);
    failure.place = top ?? (Reflect.get(first, PLACE) as string | undefined) ?? fallback;
    if (!label && typeof first.operator === "string") failure.operator = first.operator;
    const start = details.findIndex((line) => line.label === "from");
    if (first === value && start >= 0)
      failure.stack = details.splice(start, callers.length).map((line) => line.text);
  });
  return failure;
}
