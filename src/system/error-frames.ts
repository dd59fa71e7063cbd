// The frames of an error, which has them only as text.
import { type Position, parseFrame } from "./stack.ts";
import { splitLines } from "./text.ts";

/**
 * The frames in the text of an error's stack, innermost first, each with its line of that text.
 * They stop before a line that matches `end`. Throws if one of the error's getters does.
 */
export function errorFrames(error: unknown, end?: RegExp): (Position & { text: string })[] {
  const { stack, message } = Object(error);
  if (typeof stack !== "string") return [];
  // The message may quote another stack.
  const lines = splitLines(typeof message === "string" ? stack.replace(message, "") : stack);
  const count = lines.findIndex((text) => end?.test(text));
  return lines.slice(0, count === -1 ? undefined : count).flatMap((text) => {
    const position = parseFrame(text);
    return position ? { ...position, text } : [];
  });
}
