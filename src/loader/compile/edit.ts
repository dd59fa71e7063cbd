// Changes compiled code, and keeps its source map true.
import type * as Codec from "@jridgewell/sourcemap-codec";
import { requireOwn } from "../../system/own-files.ts";
import { lineStartsOf } from "../../system/text.ts";
import { type Edit, edited, type Mapped, ownSegments } from "./mapped-code.ts";

export type { Edit };

/** Code, and its source map as JSON. Code that is its own source has none. */
export interface Output {
  code: string;
  map?: string;
}

/** Makes the edits that `choose` gives once it has seen the map, and none if it gives none. */
export function editWithMap(
  { code, map }: Output,
  { decode, encode }: Pick<typeof Codec, "decode" | "encode">,
  choose: (mapped: Mapped) => Edit[],
): Required<Output> | undefined {
  const payload = map === undefined ? { version: 3, sources: [""], names: [] } : JSON.parse(map);
  const segments = map === undefined ? ownSegments(code) : decode(payload.mappings);
  const mapped = { code, lineStarts: lineStartsOf(code), segments };
  const edits = choose(mapped);
  if (edits.length === 0) return undefined;
  const result = edited(mapped, edits);
  return {
    code: result.code,
    map: JSON.stringify({ ...payload, mappings: encode(result.segments) }),
  };
}

/** Makes the edits, which must not overlap. */
export function applyEdits({ code, map }: Output, edits: Edit[]): Output {
  if (edits.length === 0) return { code, map };
  const codec = requireOwn<typeof Codec>("@jridgewell/sourcemap-codec");
  return editWithMap({ code, map }, codec, () => edits) as Output;
}
