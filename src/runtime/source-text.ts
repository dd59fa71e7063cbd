import { readSource } from "../system/source-maps.ts";
import type { Position } from "../system/stack.ts";
import { clip, oneLine } from "../system/text.ts";
import type { Call } from "./explainer.ts";
import { explainer } from "./explainer.ts";

const MAX_TEXT = 2000;

/** What to quote of a call: all of it, its chain of methods, or text made from its parts. */
export type Quotation = "call" | "chain" | ((call: Call) => string | undefined);

/** The user's own text of the call at a position, or undefined where it cannot be sure. */
export function quoteCall(position: Position | undefined, how: Quotation): string | undefined {
  const source = position && readSource(position.file);
  if (!position || !source) return undefined;
  const call = explainer()?.findCall(source, position, how === "chain");
  const text = call && (typeof how === "function" ? how(call) : call.text);
  return text ? oneLine(clip(text, MAX_TEXT)) : undefined;
}
