// Puts text into code, and keeps its source map true. Nothing is removed, and no line is added.
import type { SourceMapSegment } from "@jridgewell/sourcemap-codec";

/** Text to put before an offset of the code. Texts at one offset keep their order. */
export interface Insertion {
  at: number;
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

/** The offset at which each line starts. */
export function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (const end of text.matchAll(/\r\n|[\n\r\u2028\u2029]/g))
    starts.push(end.index + end[0].length);
  return starts;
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
export function placeOf(lineStarts: number[], offset: number): [number, number] {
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

/** The code with the insertions made, and its segments. */
export function insertAll(mapped: Mapped, insertions: Insertion[]): Omit<Mapped, "lineStarts"> {
  const pieces: string[] = [];
  const byLine = new Map<number, Insertion[]>();
  let copied = 0;
  for (const insertion of insertions.toSorted((one, other) => one.at - other.at)) {
    pieces.push(mapped.code.slice(copied, insertion.at), insertion.text);
    copied = insertion.at;
    const [line] = placeOf(mapped.lineStarts, insertion.at);
    if (!byLine.get(line)?.push(insertion)) byLine.set(line, [insertion]);
  }
  const segments = [...mapped.segments];
  for (const [line, inserted] of byLine) {
    const before = mapped.segments[line] ?? [];
    const after: SourceMapSegment[] = [];
    let [next, shift] = [0, 0];
    const put = (segment: SourceMapSegment, column: number): void => {
      after.push(segment.with(0, column + shift) as SourceMapSegment);
    };
    const copyUpTo = (column: number): void => {
      for (let old = before[next]; old && old[0] < column; old = before[++next]) put(old, old[0]);
    };
    for (const { at, text, like } of inserted) {
      const column = at - (mapped.lineStarts[line] as number);
      copyUpTo(column);
      const [model] = like === undefined ? [] : segmentsIn(mapped, like, like + 1);
      if (model) put(model, column);
      if (text === "" && before[next]?.[0] === column) next++;
      shift += text.length;
    }
    copyUpTo(Infinity);
    segments[line] = after;
  }
  return { code: pieces.join("") + mapped.code.slice(copied), segments };
}
