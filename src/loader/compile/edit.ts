// Code and its source map, edited together. No line is added or removed. magic-string would not do:
// it gives inserted text no place, and V8 must report an error in such text at the user's token.
import type { SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { lastAtMost, placeOf } from "../../syntax/source.ts";
import { requireOwn } from "../../system/own-files.ts";
import { escapeCharacter, lineStartsOf } from "../../system/text.ts";

/** A segment of a source map that starts with an offset in the code, and not with a column. */
type Segment = SourceMapSegment;

/** Code, and its source map as JSON. Code that is its own source has none. */
export interface Output {
  code: string;
  map?: string;
  /** The map, once it has had to be decoded. */
  segments?: Segment[];
}

/** Puts `text` in place of `length` characters, if any. Neither may hold a line break. */
export interface Edit {
  at: number;
  length?: number;
  text: string;
  /** An offset of the code whose place in the source the text, or if none the next token, is to have. */
  like?: number;
}

const codec = (): typeof import("@jridgewell/sourcemap-codec") =>
  requireOwn("@jridgewell/sourcemap-codec");

/** Code for a value that takes one line. */
export function literalOf(value: unknown): string {
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, escapeCharacter);
}

/** The segments of a map, for code whose lines start at these offsets. */
export function decodeMappings(mappings: string, lineStarts: number[]): Segment[] {
  const lines = codec().decode(mappings);
  for (const [line, segments] of lines.entries())
    for (const segment of segments) segment[0] += lineStarts[line] ?? 0;
  return lines.flat();
}

/** The reverse of `decodeMappings`. It spoils the segments. */
function encodeMappings(segments: Segment[], lineStarts: number[]): string {
  const lines = lineStarts.map((): SourceMapSegment[] => []);
  for (const segment of segments) {
    const [line, column] = placeOf(lineStarts, segment[0]);
    segment[0] = column;
    lines[line - 1]?.push(segment);
  }
  return codec().encode(lines);
}

/** Code that is still its own source has a segment for every word and mark. */
function decode({ code, map }: Output): Segment[] {
  const lineStarts = lineStartsOf(code);
  if (map) return decodeMappings(JSON.parse(map).mappings, lineStarts);
  return Array.from(code.matchAll(/[\w$]+|\S/g), ({ index }) => {
    const [line, column] = placeOf(lineStarts, index);
    return [index, 0, line - 1, column];
  });
}

/** The segments from the one that holds an offset onwards. */
export function* segmentsFrom(output: Output, offset: number): Generator<Segment> {
  output.segments ??= decode(output);
  const { segments } = output;
  const first = lastAtMost(segments, offset, ([start]) => start);
  for (let index = Math.max(first, 0); index < segments.length; index++)
    yield segments[index] as Segment;
}

/** Makes the edits, which must not overlap. Insertions at one offset keep their order. */
export function edited(output: Output, edits: Edit[]): Output {
  output.segments ??= decode(output);
  const before = output.segments;
  const after: Segment[] = [];
  let [code, copied, next] = ["", 0, 0];
  /** Gives a segment's place in the source to the old code at an offset, wherever that moves. */
  const put = (segment: Segment, offset: number): unknown =>
    after.push(segment.with(0, offset - copied + code.length) as Segment);
  const putUpTo = (offset: number): void => {
    for (let old = before[next]; old && old[0] < offset; old = before[++next]) put(old, old[0]);
  };
  const sorted = edits.toSorted(
    (one, other) => one.at - other.at || (one.length ?? 0) - (other.length ?? 0),
  );
  for (const { at, length = 0, text, like } of sorted) {
    // Text that replaces other text takes over its segment.
    putUpTo(length > 0 && text !== "" ? at + 1 : at);
    const [model] = like === undefined ? [] : segmentsFrom(output, like);
    if (model) put(model, at);
    const dropped = model && text === "" ? 1 : length;
    while ((before[next]?.[0] ?? Infinity) < at + dropped) next++;
    code += output.code.slice(copied, at) + text;
    copied = at + length;
  }
  putUpTo(Infinity);
  code += output.code.slice(copied);
  const payload = output.map ? JSON.parse(output.map) : { version: 3, sources: [""], names: [] };
  const mappings = encodeMappings(after, lineStartsOf(code));
  return { code, map: JSON.stringify({ ...payload, mappings }) };
}
