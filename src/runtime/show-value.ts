// How values look in messages.

import { type Detail, detail } from "../protocol/failure.ts";
import { unlessThrown } from "../system/attempt.ts";
import { util } from "../system/node.ts";
import { clip, oneLine } from "../system/text.ts";
import { isObject } from "../system/value-types.ts";
import { explainer } from "./explainer.ts";

/** The most characters of one value that a message shows. */
export const MAX_VALUE = 1000;

/** What the two sides are called. */
export const SIDES: [string, string] = ["left", "right"];

/** A string in quotes. A long one is cut to a window around `focus`, and says so. */
export function quote(text: string, mark = '"', focus = 0, limit = MAX_VALUE): string {
  const start = text.length > limit ? Math.max(0, focus - Math.floor(limit / 5)) : 0;
  const part = text.slice(start, start + limit);
  const quoted = mark + oneLine(part.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`)) + mark;
  if (part.length === text.length) return quoted;
  const more = start + limit < text.length ? "..." : "";
  return `${start > 0 ? "..." : ""}${quoted}${more} (truncated: ${text.length} characters)`;
}

/** Any value on one bounded line. Never throws. */
export function show(value: unknown, limit = MAX_VALUE): string {
  if (typeof value === "string") return quote(value, '"', 0, limit);
  if (typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
  try {
    const text =
      value instanceof Error
        ? `[${value.name}: ${value.message}]`
        : (isObject(value) && unlessThrown(explainer)?.printLine(value)) ||
          util.inspect(value, { depth: 3, compact: true, breakLength: Infinity });
    return oneLine(clip(text, limit).replace(/\n +/g, " "));
  } catch {
    return "[a value that throws when it is inspected]";
  }
}

/** The two sides of a check. */
export function operands(left: string, right: string, names = SIDES): Detail[] {
  return [detail(names[0], left), detail(names[1], right)];
}

/** A description or message: formatted only when arguments follow, so `100%` stays as it is. */
export function formatText(format: unknown, args: unknown[]): string {
  return typeof format === "string" && args.length === 0 ? format : util.format(format, ...args);
}
