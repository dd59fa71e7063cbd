// Code and its source map, edited together. No line is added or removed.

import type { SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { splitLines } from "../../system/text.ts";

/** Puts `text` in place of `length` characters, if any. Neither may hold a line break. */
export interface Edit {
  at: number;
  length?: number;
  text: string;
  /** An offset of the code whose place in the source the text, or if none the next token, is to have. */
  like?: number;
}

/** Code, with the segments of its source map line by line. */
export interface Mapped {
  code: string;
  lineStarts: number[];
  segments: SourceMapSegment[][];
}

/** The segments of code that is still its own source: one for every word and mark. */
export function ownSegments(code: string): SourceMapSegment[][] {
  return splitLines(code).map((text, line) =>
    Array.from(text.matchAll(/[\w$]+|\S/g), ({ index }) => [index, 0, line, index]),
  );
}

/** The last index below `length` whose value is at most `limit`, or -1. The values ascend. */
function lastAtMost(length: number, valueAt: (index: number) => number, limit: number): number {
  let [low, high] = [-1, length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (valueAt(middle) <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The line and column of an offset, both from 0. */
function placeOf(lineStarts: number[], offset: number): [number, number] {
  const line = lastAtMost(lineStarts.length, (index) => lineStarts[index] as number, offset);
  return [line, offset - (lineStarts[line] as number)];
}

/** The segments that start between two offsets, after the one that holds the first. */
export function segmentsIn(mapped: Mapped, start: number, end: number): SourceMapSegment[] {
  const found: SourceMapSegment[] = [];
  const [first, column] = placeOf(mapped.lineStarts, start);
  for (let line = first; (mapped.lineStarts[line] ?? end) < end; line++) {
    const segments = mapped.segments[line] ?? [];
    const columnAt = (index: number): number => segments[index]?.[0] ?? Infinity;
    const limit = end - (mapped.lineStarts[line] as number);
    let index = line === first ? Math.max(lastAtMost(segments.length, columnAt, column), 0) : 0;
    while (columnAt(index) < limit) found.push(segments[index++] as SourceMapSegment);
  }
  return found;
}

/** Moves a line's segments as its edits move the code. */
function moveSegments(mapped: Mapped, line: number, edits: Edit[]): SourceMapSegment[] {
  const before = mapped.segments[line] ?? [];
  const after: SourceMapSegment[] = [];
  let [next, shift] = [0, 0];
  const put = (segment: SourceMapSegment, column: number): void => {
    after.push(segment.with(0, column + shift) as SourceMapSegment);
  };
  const copyUpTo = (column: number): void => {
    for (let old = before[next]; old && old[0] < column; old = before[++next]) put(old, old[0]);
  };
  for (const { at, length = 0, text, like } of edits) {
    const column = at - (mapped.lineStarts[line] as number);
    // Text that replaces other text takes over its segment.
    copyUpTo(length > 0 && text !== "" ? column + 1 : column);
    const [model] = like === undefined ? [] : segmentsIn(mapped, like, like + 1);
    if (model) put(model, column);
    const dropped = model && text === "" ? 1 : length;
    while ((before[next]?.[0] ?? Infinity) < column + dropped) next++;
    shift += text.length - length;
  }
  copyUpTo(Infinity);
  return after;
}

/** Makes the edits, which must not overlap. Insertions at one offset keep their order. */
export function edited(mapped: Mapped, edits: Edit[]): Omit<Mapped, "lineStarts"> {
  const pieces: string[] = [];
  const byLine = new Map<number, Edit[]>();
  const sorted = edits.toSorted(
    (one, other) => one.at - other.at || (one.length ?? 0) - (other.length ?? 0),
  );
  let copied = 0;
  for (const edit of sorted) {
    pieces.push(mapped.code.slice(copied, edit.at), edit.text);
    copied = edit.at + (edit.length ?? 0);
    const [line] = placeOf(mapped.lineStarts, edit.at);
    if (!byLine.get(line)?.push(edit)) byLine.set(line, [edit]);
  }
  const segments = [...mapped.segments];
  for (const [line, made] of byLine) segments[line] = moveSegments(mapped, line, made);
  return { code: pieces.join("") + mapped.code.slice(copied), segments };
}
