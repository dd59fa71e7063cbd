// Finds what the user wrote for a compiled expression. The source map gives where its first and last
// tokens start, and the source's tree gives the rest.
import type { AnyNode } from "acorn";
import { textBetween } from "../../syntax/call-text.ts";
import { nodeAt, offsetOf } from "../../syntax/source.ts";
import { segmentsFrom } from "../compile/edit.ts";
import type { Script } from "../compile/script.ts";

/** The most characters that a label shows. */
const MAX_TEXT = 80;

/** The node of the source that an expression was made of. */
export function writtenAs(node: AnyNode, script: Script): AnyNode | undefined {
  const source = script.source();
  if (!source || !script.map) return source && node;
  let [first, last, next] = [Infinity, -1, Infinity];
  // An opening parenthesis may have no segment, and so seem part of the token before it.
  let start = node.start;
  while (script.code[start] === "(") start++;
  for (const [at, , line = Number.NaN, column = 0] of segmentsFrom(script, start)) {
    const offset = offsetOf(source, line + 1, column + 1);
    if (at >= node.end) {
      next = offset;
      break;
    }
    [first, last] = [Math.min(first, offset), Math.max(last, offset)];
  }
  let found = first <= last ? nodeAt(source, first, last) : undefined;
  // A map leaves out some endings, such as those of `i++` and of `name + "a" + "b"`.
  if (/^(Update|Binary)/.test(node.type))
    while (found?.parent?.type === node.type && found.parent.end <= next) found = found.parent;
  return found;
}

/** An expression's text, on one line. */
export function quote(node: AnyNode, script: Script): string {
  const [source, found] = [script.source(), writtenAs(node, script)];
  const own =
    source && found
      ? textBetween(source, found.start, found.end, true)
      : script.code.slice(node.start, node.end).replace(/\s+/g, " ");
  return own.length > MAX_TEXT ? `${own.slice(0, MAX_TEXT - 3)}...` : own;
}
