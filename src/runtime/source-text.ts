import { readSource } from "../system/source-maps.ts";
import type { Position } from "../system/stack.ts";
import { clip, oneLine } from "../system/text.ts";
import type { Call } from "./explainer.ts";
import { explainer } from "./explainer.ts";

const MAX_TEXT = 2000;

/** What to quote of a call: all of it, its chain of methods, or text made from its parts. */
export type Quotation = "call" | "chain" | ((call: Call) => string | undefined);

/** Whether a call is to a function that a package exports or has made, and that runs no test. */
function isCheck(call: Call, source: string): boolean {
  const name = /^\w*/.exec(call.text)?.[0] ?? "";
  if (["", "TEST", "TEST_RUN", "test_group"].includes(name)) return false;
  const origins = [
    `\\b${name}\\b[\\w\\s,}]*(from\\s*|=\\s*require\\()["'][^.]`,
    `\\b${name}\\s*=\\s*(define_check|as_checks)\\b`,
  ];
  // A custom check from another file is known only by the API's way of naming checks.
  return name.startsWith("check_") || new RegExp(origins.join("|")).test(source);
}

/** The user's own text of the call at a position, or undefined where it cannot be sure. */
export function quoteCall(position: Position | undefined, how: Quotation): string | undefined {
  const source = position && readSource(position.file);
  if (!position || !source) return undefined;
  const call = explainer()?.findCall(source, position, how === "chain");
  // Bun drops the frame of a function that ends in a call, so a frame may be at some other call.
  if (process.versions.bun && call && !isCheck(call, source)) return undefined;
  const text = call && (typeof how === "function" ? how(call) : call.text);
  return text ? oneLine(clip(text, MAX_TEXT)) : undefined;
}
