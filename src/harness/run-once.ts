// Gets a run's reports and measurements ready, and then runs it.
import type { Listener } from "../protocol/events.ts";
import { isRecording } from "../system/file-types.ts";
import { chooseReporters, mainFormat } from "./choose-reporters.ts";
import { rerunOptions } from "./options/rerun.ts";
import type { Options } from "./options/table.ts";
import { claimDirectory, claimFile, claimJunit } from "./report-destination.ts";
import { parseSkips } from "./select/skip.ts";
import type { Merge } from "./shards/merge.ts";
import { runSuite, type Suite } from "./suite.ts";

async function findMerge(files: string[], options: Options): Promise<Merge | undefined> {
  const stored = files.filter((file) => file !== "-" && isRecording(file));
  if (stored.length === 0 || options.stress || options.raw) return undefined;
  const skips = parseSkips(options);
  const recordings = stored.filter((file) => skips(file) !== "all");
  return (await import("./shards/merge.ts")).openMerge(recordings, files);
}

/** Runs the files, and says whether they passed. A report that cannot be written stops it first. */
export async function runOnce(
  suite: Omit<Suite, "listener" | "coverage" | "merge" | "recorder"> & { observer?: Listener },
): Promise<boolean> {
  const { files, options } = suite;
  const merge = await findMerge(files, options);
  const measures = (options.coverage && !options.stress) || merge?.shards.some((it) => it.figures);
  const coverage = measures
    ? new (await import("./coverage/coverage.ts")).Coverage(options)
    : undefined;
  if (coverage) claimDirectory("--coverage-dir", coverage.directory);
  for (const name of coverage ? ["coverage.txt", "lcov.info"] : [])
    claimFile("--coverage-dir", `${coverage?.directory}/${name}`);
  if (options.junit) claimJunit(options.junit);
  if (options.tee) claimDirectory("--tee", options.tee);
  if (options.timings && !options.shard) claimFile("--timings", options.timings);
  const recorder =
    options.shard && mainFormat(options).startsWith("tap")
      ? new (await import("./shards/records.ts")).ShardRecorder(options.quiet === true)
      : undefined;
  // A merge's failures run again as the shards ran them.
  const rerun =
    merge?.shards.find(({ summary }) => summary)?.summary?.rerun ??
    rerunOptions(merge ? { ...options, paths: [], listFile: undefined } : options);
  const listener = await chooseReporters(options, rerun, [recorder?.listener, suite.observer]);
  return runSuite({ ...suite, listener, coverage, merge, recorder });
}
