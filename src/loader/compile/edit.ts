// Code and its source map, edited together. No line is added or removed. magic-string would not do:
// it gives inserted text no place, and V8 must report an error in such text at the user's token.
import type { SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { lastAtMost } from "../../syntax/source.ts";
import { requireOwn } from "../../system/own-files.ts";
import { lineStartsOf, splitLines } from "../../system/text.ts";

/** Code, and its source map as JSON. Code that is its own source has none. */
export interface Output {
  code: string;
  map?: string;
}

/** Puts `text` in place of `length` characters, if any. Neither may hold a line break. */
export interface Edit {
  at: number;
  length?: number;
  text: string;
  /** An offset of the code whose place in the source the text, or if none the next token, is to have. */
  like?: number;
}

function codec(): typeof import("@jridgewell/sourcemap-codec") {
  return requireOwn("@jridgewell/sourcemap-codec");
}

/** Code that is to be edited. Its map is decoded only if that is needed. */
export class MappedCode {
  readonly code: string;
  readonly #payload: { mappings?: string };
  readonly #lineStarts: number[];
  #decoded: SourceMapSegment[][] | undefined;

  constructor({ code, map }: Output) {
    this.code = code;
    this.#payload = map ? JSON.parse(map) : { version: 3, sources: [""], names: [] };
    this.#lineStarts = lineStartsOf(code);
  }

  /** By line. Code that is still its own source has one for every word and mark. */
  get #segments(): SourceMapSegment[][] {
    const { mappings } = this.#payload;
    this.#decoded ??=
      mappings === undefined
        ? splitLines(this.code).map((text, line) =>
            Array.from(text.matchAll(/[\w$]+|\S/g), ({ index }) => [index, 0, line, index]),
          )
        : codec().decode(mappings);
    return this.#decoded;
  }

  #lineOf(offset: number): number {
    return lastAtMost(this.#lineStarts, offset, (start) => start);
  }

  /** The segments from the one that holds an offset onwards, each with the offset that it starts at. */
  *segmentsFrom(offset: number): Generator<[number, SourceMapSegment]> {
    for (let line = this.#lineOf(offset); line < this.#segments.length; line++) {
      const segments = this.#segments[line] as SourceMapSegment[];
      const start = this.#lineStarts[line] as number;
      const first = lastAtMost(segments, offset - start, ([column]) => column);
      for (let index = Math.max(first, 0); index < segments.length; index++) {
        const segment = segments[index] as SourceMapSegment;
        yield [start + segment[0], segment];
      }
    }
  }

  /** Moves a line's segments as its edits move the code. */
  #moveSegments(line: number, edits: Edit[]): SourceMapSegment[] {
    const before = this.#segments[line] ?? [];
    const after: SourceMapSegment[] = [];
    let [next, shift] = [0, 0];
    const put = (segment: SourceMapSegment, column: number): void => {
      after.push(segment.with(0, column + shift) as SourceMapSegment);
    };
    const copyUpTo = (column: number): void => {
      for (let old = before[next]; old && old[0] < column; old = before[++next]) put(old, old[0]);
    };
    for (const { at, length = 0, text, like } of edits) {
      const column = at - (this.#lineStarts[line] as number);
      // Text that replaces other text takes over its segment.
      copyUpTo(length > 0 && text !== "" ? column + 1 : column);
      const [model] = like === undefined ? [] : this.segmentsFrom(like);
      if (model) put(model[1], column);
      const dropped = model && text === "" ? 1 : length;
      while ((before[next]?.[0] ?? Infinity) < column + dropped) next++;
      shift += text.length - length;
    }
    copyUpTo(Infinity);
    return after;
  }

  /** Makes the edits, which must not overlap. Insertions at one offset keep their order. */
  edited(edits: Edit[]): Required<Output> {
    const pieces: string[] = [];
    const byLine = new Map<number, Edit[]>();
    const sorted = edits.toSorted(
      (one, other) => one.at - other.at || (one.length ?? 0) - (other.length ?? 0),
    );
    let copied = 0;
    for (const edit of sorted) {
      pieces.push(this.code.slice(copied, edit.at), edit.text);
      copied = edit.at + (edit.length ?? 0);
      const line = this.#lineOf(edit.at);
      if (!byLine.get(line)?.push(edit)) byLine.set(line, [edit]);
    }
    const segments = [...this.#segments];
    for (const [line, made] of byLine) segments[line] = this.#moveSegments(line, made);
    return {
      code: pieces.join("") + this.code.slice(copied),
      map: JSON.stringify({ ...this.#payload, mappings: codec().encode(segments) }),
    };
  }
}
