// The order in which files start.
import type { History } from "./history.ts";

/** Below this many milliseconds, a file's time is mostly noise, and no reason to reorder. */
const SLOW = 250;

/** The slowest files first, so that none of them is left to run alone at the end. */
export function slowestFirst(files: string[], history: History | undefined): string[] {
  const weight = (file: string): number => {
    const duration = history?.get(file)?.duration ?? 0;
    return duration < SLOW ? 0 : duration;
  };
  const weights = new Map(files.map((file) => [file, weight(file)]));
  return files.toSorted((a, b) => (weights.get(b) ?? 0) - (weights.get(a) ?? 0));
}

/** The order that a seed stands for. */
export function shuffled(files: string[], seed: number): string[] {
  const { createHash } = process.getBuiltinModule("node:crypto");
  const ranks = new Map(
    files.map((file) => [file, createHash("sha256").update(`${seed} ${file}`).digest("hex")]),
  );
  return files.toSorted((a, b) => ((ranks.get(a) ?? "") < (ranks.get(b) ?? "") ? -1 : 1));
}
