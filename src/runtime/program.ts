// The running program's own source.
import { pathOf } from "../system/paths.ts";
import { findMap, sourceName } from "../system/source-maps.ts";

/** The file that a program was written as: itself, or the one source that it was compiled from. */
export function sourceOfProgram(program: string): string {
  const map = /\.[cm]?js$/.test(program) ? findMap(program) : undefined;
  const [only, ...others] = map?.entries.payload.sources ?? [];
  return map && only && others.length === 0 ? pathOf(sourceName(map, only)) : program;
}
