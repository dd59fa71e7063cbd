// A user's file as it is written, for finding what stands at a place in it.
import type { AnyNode } from "acorn";
import { unlessThrown } from "../system/attempt.ts";
import { parse, type Tree, withAcorn } from "./tree.ts";

/** The last source that was asked for. The failures of one file come one after another. */
let last: { text: string; file: string; tree: Tree | undefined } | undefined;

/** Parses a file's text. Undefined for a language that the parser does not know, or nesting too deep. */
export function sourceOf(text: string, file: string): Tree | undefined {
  if (last?.text !== text || last.file !== file)
    last = { text, file, tree: unlessThrown(() => parse(text, file)) };
  return last.tree;
}

/** Parses a piece of a file, if it is standard JavaScript by itself. That never loads Babel. */
export function snippetOf(text: string): Tree | undefined {
  return unlessThrown(() => parse(text, ".js", withAcorn(text, "module")));
}

/** The offset of a line and a column that count from 1, or NaN if there is no such place. */
export function offsetOf({ lineStarts, text }: Tree, line: number, column: number): number {
  const offset = (lineStarts[line - 1] ?? Number.NaN) + column - 1;
  return offset < (lineStarts[line] ?? text.length) ? offset : Number.NaN;
}

/** The line of an offset, from 1, and its column, from 0. */
export function placeOf(lineStarts: number[], offset: number): [line: number, column: number] {
  const index = lastAtMost(lineStarts, offset, Number);
  return [index + 1, offset - (lineStarts[index] ?? 0)];
}

/** The last index whose item has a value of at most `limit`, or -1. The values ascend. */
export function lastAtMost<Item>(items: Item[], limit: number, of: (item: Item) => number): number {
  let [low, high] = [-1, items.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (of(items[middle] as Item) <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

const startOf = ({ start }: AnyNode): number => start;

/** The innermost node that holds the characters at both offsets. */
export function nodeAt({ nodes }: Tree, first: number, final = first): AnyNode | undefined {
  let node = nodes[lastAtMost(nodes, first, startOf)];
  while (node && node.end <= final) node = node.parent;
  return node;
}

/** The nodes that start between two offsets. */
export function nodesIn({ nodes }: Tree, start: number, end: number): AnyNode[] {
  const first = lastAtMost(nodes, start - 1, startOf) + 1;
  return nodes.slice(first, lastAtMost(nodes, end - 1, startOf) + 1);
}
