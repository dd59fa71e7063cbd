// Which files each shard runs. Only their names and the timings file decide it.
import { warn } from "../../system/command-output.ts";
import type { Options } from "../options/table.ts";
import { portableNames, readTimings } from "./timings.ts";

/** How all the files were divided. */
export interface Split {
  /** The files of all shards. */
  files: string[];
  /** The same for two shards only if they divided the same files in the same way. */
  fingerprint: string;
}

/**
 * The shard of each file, from 0. The slowest file goes first, each to the shard that has the least
 * to do so far. A file with no time counts as a middling one.
 */
export function balance(names: string[], count: number, timings: Map<string, number>): number[] {
  const known = names.flatMap((name) => timings.get(name) ?? []).sort((a, b) => a - b);
  const middle = known[known.length >> 1] ?? 0;
  const slowestFirst = names
    .map((name, index) => ({ name, index, time: Math.max(1, timings.get(name) ?? middle) }))
    .sort((a, b) => b.time - a.time || (a.name < b.name ? -1 : 1));
  const loads = names.slice(0, count).map(() => 0);
  const shards = names.map(() => 0);
  for (const { index, time } of slowestFirst) {
    const shard = loads.indexOf(Math.min(...loads));
    loads[shard] = (loads[shard] as number) + time;
    shards[index] = shard;
  }
  return shards;
}

/** The files of this run: those of its shard, or all of them. They must come sorted. */
export function chooseShard(
  files: string[],
  options: Pick<Options, "shard" | "timings">,
): { files: string[]; split?: Split } {
  const timings =
    options.timings === undefined
      ? undefined
      : readTimings(options.timings, Boolean(options.shard));
  if (!options.shard) return { files };
  const { index, count } = options.shard;
  if (options.timings !== undefined && !timings)
    warn(`--timings: there is no ${options.timings} yet, so the files are split by their number`);
  const names = portableNames(files);
  const shards = timings ? balance(names, count, timings) : names.map((_, at) => at % count);
  const fingerprint = process
    .getBuiltinModule("node:crypto")
    .hash("sha256", JSON.stringify(names.map((name, at) => [name, shards[at]]).sort()))
    .slice(0, 16);
  return {
    files: files.filter((_, at) => shards[at] === index - 1),
    split: { files, fingerprint },
  };
}
