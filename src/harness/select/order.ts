// The order in which files start.
import { remembering } from "../../system/maps.ts";
import { pathKey } from "../../system/paths.ts";
import type { History } from "./history.ts";

/** Below this many milliseconds, a file's time is mostly noise, and no reason to reorder. */
const SLOW = 250;

/** The slowest files first, so that none of them is left to run alone at the end. */
export function slowestFirst(files: string[], history: History): string[] {
  const weight = remembering((file: string): number => {
    const duration = history.get(pathKey(file))?.duration ?? 0;
    return duration < SLOW ? 0 : duration;
  });
  return files.toSorted((a, b) => weight(b) - weight(a));
}

/** The order that a seed stands for. */
export function shuffled(files: string[], seed: number): string[] {
  const { hash } = process.getBuiltinModule("node:crypto");
  const rank = remembering((file: string): string => hash("sha256", `${seed} ${file}`));
  return files.toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1));
}
