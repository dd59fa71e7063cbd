// The source file of an inline snapshot: what it held when it was loaded, and edits to those bytes.

import type { AnyNode } from "acorn";
import { loaderServices } from "../../protocol/loader.ts";
import { callAt } from "../../syntax/call-text.ts";
import { stringOf, unwrap } from "../../syntax/nodes.ts";
import { exportName, originOf } from "../../syntax/origins.ts";
import { offsetOf, sourceOf } from "../../syntax/source.ts";
import { fs } from "../../system/node.ts";
import { withRealFs } from "../../system/real-fs.ts";
import type { Position } from "../../system/stack.ts";
import { readIfThere } from "../rewrite.ts";
import { literalFor } from "./literal.ts";

/** Puts `text` in place of the characters from `start` to `end`. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** When a file was last written or replaced, in milliseconds since 1970. */
export function changedAt(file: string): number {
  const stats = withRealFs(() => fs.statSync(file, { throwIfNoEntry: false }));
  return stats?.ctimeMs ?? Infinity;
}

/** The bytes that the running code was made from, if that is certain. `script` is the file that runs. */
export function loadedBytes(file: string, script: string): Buffer | undefined {
  const known = loaderServices()?.sourceOf(file);
  if (known) return known;
  // A file that is older than this process, and than what was compiled from it, is as it was loaded.
  const bytes = readIfThere(file);
  const { timeOrigin } = process.getBuiltinModule("node:perf_hooks").performance;
  const isOlder = changedAt(file) <= changedAt(script) && changedAt(script) < timeOrigin;
  return isOlder ? bytes : undefined;
}

/** The arguments of the call of check_inline that a frame points at, if it is a plain one. */
function argumentsAt(text: string, { file, line, column }: Position): AnyNode[] {
  const source = sourceOf(text, file);
  const call = source && callAt(source, offsetOf(source, line, column));
  const origin = call && originOf(call.callee);
  // The frame is the one that made the call, so a helper may have passed the function on under any
  // name. But Bun drops the frame of a function that ends in a call.
  if (!origin || (process.versions.bun && exportName(origin) !== "check_inline")) return [];
  return call.arguments.some(({ type }) => type === "SpreadElement") ? [] : call.arguments;
}

/** The edit that gives the call at a position this text, or why there can be none. */
export function editFor(source: string, position: Position, text: string): Edit | string {
  const [value, literal, ...more] = argumentsAt(source, position);
  if (!value || more.length > 0)
    return "no plain call of check_inline is found at this place in the source";
  if (literal && (unwrap(literal) !== literal || stringOf(literal) === undefined))
    return "the second argument is not a plain string literal";
  const anchor = source.lastIndexOf("\n", literal?.start ?? value.end - 1) + 1;
  const indent = /^[ \t]*/.exec(source.slice(anchor, anchor + 1000))?.[0] ?? "";
  const step = (indent || /^[ \t]+(?=[^\s*])/m.exec(source)?.[0])?.startsWith("\t") ? "\t" : "  ";
  // The line's own end, or that of the line before it if it is the last.
  const lineBreak = source.indexOf("\n", anchor);
  const lineEnd = source[(lineBreak < 0 ? anchor - 1 : lineBreak) - 1] === "\r" ? "\r\n" : "\n";
  const written = literalFor(text, indent, step, lineEnd);
  if (literal) return { start: literal.start, end: literal.end, text: written };
  return { start: value.end, end: value.end, text: `, ${written}` };
}

/** The bytes with these edits, which must not overlap. No other byte changes. */
export function applyEdits(bytes: Buffer, edits: Edit[]): Buffer {
  const parts: Buffer[] = [];
  let [index, decoded] = [0, 0];
  // A file may not be valid UTF-8, so each first byte is decoded with those that continue it.
  const bytesUpTo = (offset: number): Buffer => {
    const start = index;
    while (decoded < offset) {
      const first = index++;
      while (((bytes[index] ?? 0) & 0xc0) === 0x80) index++;
      decoded += bytes.toString("utf8", first, index).length;
    }
    return bytes.subarray(start, index);
  };
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    parts.push(bytesUpTo(start), Buffer.from(text));
    bytesUpTo(end);
  }
  return Buffer.concat([...parts, bytes.subarray(index)]);
}
