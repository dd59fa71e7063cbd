// Gets a run's reports and measurements ready, and then runs it.
import type { Listener } from "../protocol/events.ts";
import { isRecording } from "../system/file-types.ts";
import { chooseReporters } from "./choose-reporters.ts";
import type { Coverage } from "./coverage/coverage.ts";
import { rerunOptions } from "./options/rerun.ts";
import { mainFormat, type Options } from "./options/table.ts";
import { claimDirectory, claimFile, claimJunit } from "./report-destination.ts";
import { endLeftovers } from "./run/child.ts";
import { parseSkips } from "./select/skip.ts";
import { type Merge, openMerge } from "./shards/merge.ts";
import { createRecorder } from "./shards/records.ts";
import { runSuite, type Suite } from "./suite.ts";

async function findMerge(files: string[], options: Options): Promise<Merge | undefined> {
  if (options.stress || options.raw) return undefined;
  const skips = parseSkips(options);
  const stored = files.filter((file) => file !== "-" && isRecording(file));
  return openMerge(stored.filter((file) => skips(file) !== "all"));
}

async function startCoverage(options: Options): Promise<Coverage> {
  const coverage = new (await import("./coverage/coverage.ts")).Coverage(options);
  claimDirectory("--coverage-dir", coverage.directory);
  for (const name of ["coverage.txt", "lcov.info"])
    claimFile("--coverage-dir", `${coverage.directory}/${name}`);
  return coverage;
}

/** Runs the files, and says whether they passed. A report that cannot be written stops it first. */
export async function runOnce(
  suite: Omit<Suite, "listener" | "coverage" | "merge" | "recorder"> & { observer?: Listener },
): Promise<boolean> {
  const { files, options, signal } = suite;
  const merge = await findMerge(files, options);
  const measures =
    (options.coverage && !options.stress) || merge?.coverage.some((it) => it.figures);
  const coverage = measures ? await startCoverage(options) : undefined;
  if (options.junit) claimJunit(options.junit);
  if (options.tee) claimDirectory("--tee", options.tee);
  if (options.timings && !options.shard) claimFile("--timings", options.timings);
  const canBeMerged = options.shard && mainFormat(options).startsWith("tap");
  const recorder = canBeMerged ? createRecorder(options.quiet) : undefined;
  const rerun =
    merge?.rerun ?? rerunOptions(merge ? { ...options, paths: [], listFile: undefined } : options);
  const listener = await chooseReporters(options, rerun, [recorder?.listener, suite.observer]);
  const ok = runSuite({ ...suite, listener, coverage, merge, recorder });
  return ok.finally(() => endLeftovers(signal));
}
