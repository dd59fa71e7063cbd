// A user's file as it is written, for finding what stands at a place in it.
import type { AnyNode } from "acorn";
import { lineStartsOf } from "../system/text.ts";
import { parse, type Tree } from "./tree.ts";

/** A tree whose `nodes` are in the order of their starts. */
export interface Source extends Tree {
  lineStarts: number[];
}

/** The last source that was asked for. The failures of one file come one after another. */
let last: { text: string; file: string; source: Source | undefined } | undefined;

/** Parses a file's text, unless it is `parsed` already. Undefined if it cannot be read. */
export function sourceOf(text: string, file: string, parsed?: Tree): Source | undefined {
  if (last?.text === text && last.file === file) return last.source;
  last = { text, file, source: undefined };
  try {
    const tree = parsed ?? parse(text, file);
    const lineStarts = lineStartsOf(text);
    // Columns do not count a byte-order mark.
    if (text.startsWith("\ufeff")) lineStarts[0] = 1;
    const nodes = tree.nodes.toSorted((one, other) => one.start - other.start);
    last.source = { ...tree, nodes, lineStarts };
  } catch {
    // A language that the parser does not know, or nesting too deep for it.
  }
  return last.source;
}

/** The offset of a line and a column that count from 1, or NaN if there is no such place. */
export function offsetOf({ lineStarts, text }: Source, line: number, column: number): number {
  const offset = (lineStarts[line - 1] ?? Number.NaN) + column - 1;
  return offset < (lineStarts[line] ?? text.length) ? offset : Number.NaN;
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
export function nodeAt({ nodes }: Source, first: number, final = first): AnyNode | undefined {
  let node = nodes[lastAtMost(nodes, first, startOf)];
  while (node && node.end <= final) node = node.parent;
  return node;
}

/** The nodes that start between two offsets. */
export function nodesIn({ nodes }: Source, start: number, end: number): AnyNode[] {
  return nodes.slice(
    lastAtMost(nodes, start - 1, startOf) + 1,
    lastAtMost(nodes, end - 1, startOf) + 1,
  );
}
