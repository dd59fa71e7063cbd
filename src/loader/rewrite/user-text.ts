// Finds what the user wrote for a compiled expression. The source map gives where its first and last
// tokens start, and the source's tree gives the rest.
import type { AnyNode } from "acorn";
import { textBetween } from "../../syntax/call-text.ts";
import { nodeAt, offsetOf, type Source, sourceOf } from "../../syntax/source.ts";
import type { Script } from "../compile/script.ts";

/** The most characters that a label shows. */
const MAX_TEXT = 80;

/** Answers for the expressions of one script. */
export interface UserText {
  /** An expression's text, on one line. */
  quote(node: AnyNode): string;
  /** Whether it was written as a variable. A compiler makes a property of an imported one. */
  isVariable(node: AnyNode): boolean;
}

function writtenAs(node: AnyNode, { code, mapped }: Script, source: Source): AnyNode | undefined {
  let [first, last, next] = [Infinity, -1, Infinity];
  // An opening parenthesis may have no segment, and so seem part of the token before it.
  let start = node.start;
  while (code[start] === "(") start++;
  for (const [at, [, , line = Number.NaN, column = 0]] of mapped.segmentsFrom(start)) {
    const offset = offsetOf(source, line + 1, column + 1);
    if (at >= node.end) {
      next = offset;
      break;
    }
    [first, last] = [Math.min(first, offset), Math.max(last, offset)];
  }
  let found = first <= last ? nodeAt(source, first, last) : undefined;
  // A map leaves out some endings, such as those of `i++` and of `name + "a" + "b"`.
  while (
    found?.parent?.type === node.type &&
    found.parent.end <= next &&
    /^(Upd|Bin)/.test(node.type)
  )
    found = found.parent;
  return found;
}

/** The source, which is `text`, is parsed only when an answer needs it. */
export function userTextOf(script: Script, text: string, file: string): UserText {
  const find = (node: AnyNode): [Source, AnyNode] | [] => {
    const source = sourceOf(text, file, script.map ? undefined : script.tree);
    const found = source && (script.map ? writtenAs(node, script, source) : node);
    return found ? [source, found] : [];
  };
  return {
    quote(node) {
      const [source, found = node] = find(node);
      const own = source
        ? textBetween(source, found.start, found.end, true)
        : script.code.slice(node.start, node.end).replace(/\s+/g, " ");
      return own.length > MAX_TEXT ? `${own.slice(0, MAX_TEXT - 3)}...` : own;
    },
    isVariable: (node) => find(node)[1]?.type === "Identifier",
  };
}
