// Which files each shard runs. Only their names and the timings file decide it.
import { warn } from "../../system/command-output.ts";
import { projectRoot } from "../../system/project.ts";
import type { Options } from "../options/table.ts";
import { portableName, readTimings } from "./timings.ts";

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
function balance(names: string[], count: number, timings: Map<string, number>): number[] {
  const known = names.flatMap((name) => timings.get(name) ?? []).sort((a, b) => a - b);
  const middle = known[known.length >> 1] ?? 0;
  const slowestFirst = names
    .map((name, index) => ({ name, index, time: Math.max(1, timings.get(name) ?? middle) }))
    .sort((a, b) => b.time - a.time || (a.name < b.name ? -1 : 1));
  const loads = names.slice(0, count).map(() => 0);
  const shards = names.map(() => 0);
  for (const { index, time } of slowestFirst) {
    const least = Math.min(...loads);
    shards[index] = loads.indexOf(least);
    loads[shards[index]] = least + time;
  }
  return shards;
}

/** The files of this run: those of its shard, or all of them. They must come sorted. */
export function chooseShard(files: string[], options: Options): { files: string[]; split?: Split } {
  const { shard, timings: table } = options;
  const timings = table === undefined ? undefined : readTimings(table, Boolean(shard));
  if (!shard) return { files };
  if (table !== undefined && !timings)
    warn(`--timings: there is no ${table} yet, so the files are split by their number`);
  const root = projectRoot();
  const names = files.map((file) => portableName(file, root));
  const { index, count } = shard;
  const shards = timings ? balance(names, count, timings) : names.map((_, at) => at % count);
  const division = JSON.stringify(names.map((name, at) => [name, shards[at]]).sort());
  const fingerprint = process.getBuiltinModule("node:crypto").hash("sha256", division).slice(0, 16);
  const own = files.filter((_, at) => shards[at] === index - 1);
  return { files: own, split: { files, fingerprint } };
}
