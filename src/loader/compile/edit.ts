// Changes compiled code, and keeps its source map true.
import type * as Codec from "@jridgewell/sourcemap-codec";
import { requireOwn } from "../../system/own-files.ts";

/** Code, and its source map as JSON. Code that is its own source has none. */
export interface Output {
  code: string;
  map?: string;
}

/** Puts `text` in place of `length` characters. Neither may hold a line break. */
export interface Edit {
  at: number;
  length: number;
  text: string;
}

/** The map of code that is still its own source, with an entry for every word and mark. */
function identityMap(code: string): Codec.SourceMapSegment[][] {
  return code
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((text, line) =>
      Array.from(text.matchAll(/[\w$]+|\S/g), ({ index }) => [index, 0, line, index]),
    );
}

/** Makes the edits, which must not overlap. */
export function applyEdits({ code, map }: Output, edits: Edit[]): Output {
  if (edits.length === 0) return { code, map };
  const { decode, encode } = requireOwn<typeof Codec>("@jridgewell/sourcemap-codec");
  const payload = map === undefined ? { version: 3, names: [] } : JSON.parse(map);
  const lines = map === undefined ? identityMap(code) : decode(payload.mappings);
  const sorted = edits.toSorted((one, other) => one.at - other.at || one.length - other.length);
  const starts = [
    0,
    ...Array.from(code.matchAll(/\r\n|[\n\r\u2028\u2029]/g), (end) => end.index + end[0].length),
  ];
  let next = 0;
  const moved = lines.map((segments, line) => {
    const start = starts[line] ?? code.length;
    let shift = 0;
    while ((sorted[next]?.at ?? Infinity) < start) next++;
    return segments.filter((segment) => {
      const offset = start + segment[0];
      let edit = sorted[next];
      for (; edit && edit.at + edit.length <= offset; edit = sorted[++next])
        shift += edit.text.length - edit.length;
      segment[0] += shift;
      const isRemoved =
        edit !== undefined && (edit.at < offset || (edit.at === offset && edit.text === ""));
      return !isRemoved;
    });
  });
  let copied = 0;
  const pieces = sorted.map(({ at, length, text }) => {
    const before = code.slice(copied, at);
    copied = at + length;
    return before + text;
  });
  return {
    code: pieces.join("") + code.slice(copied),
    map: JSON.stringify({ ...payload, mappings: encode(moved) }),
  };
}
