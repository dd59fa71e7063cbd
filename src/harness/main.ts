// Puts a run together from the options: which files, which reporters, once or on every change.

import { print, warn } from "../system/command-output.ts";
import { UsageError } from "../system/errors.ts";
import { oneLine } from "../system/text.ts";
import { chooseReporters } from "./choose-reporters.ts";
import type { Options } from "./options/table.ts";
import { claim } from "./report-destination.ts";
import { endLeftovers } from "./run/child.ts";
import { failedBefore } from "./select/failed.ts";
import { findFiles } from "./select/find.ts";
import { shardOf } from "./select/order.ts";
import { parseSkips } from "./select/skip.ts";
import { signalStatus, watchSignals } from "./signals.ts";
import { runSuite, startOrder } from "./suite.ts";

function ofThisShard(files: string[], options: Options): string[] {
  return options.shard ? shardOf(files, options.shard) : files;
}

function listFiles(files: string[], options: Options): void {
  const { order, seed } =
    options.shuffle === undefined ? { order: files, seed: undefined } : startOrder(files, options);
  if (seed !== undefined) warn(`shuffled with seed ${seed}`);
  const skips = parseSkips(options);
  for (const file of order) if (skips(file) !== "all") print(`${oneLine(file)}\n`);
}

async function runOnce(files: string[], options: Options, signal: AbortSignal): Promise<boolean> {
  const measuring =
    options.coverage && !options.stress ? await import("./coverage/coverage.ts") : undefined;
  const coverage = measuring?.startCoverage(options);
  claim("--coverage-dir", measuring?.coverageDirectory(options), "directory");
  claim("--junit", options.junit, "file");
  claim("--tee", options.tee, "directory");
  const listener = await chooseReporters(options);
  return runSuite({ files, options, listener, signal, coverage }).finally(endLeftovers);
}

/** Does what the options ask, and gives the command's status. */
export async function run(options: Options): Promise<number> {
  if (options.raw) {
    const { passThrough } = await import("./run/pass-through.ts");
    return passThrough(options, watchSignals()).finally(endLeftovers);
  }
  const found = findFiles(options);
  if (found.files.includes("-") && (options.watch || options.stress)) {
    throw new UsageError(`${options.watch ? "--watch" : "--stress"} cannot repeat standard input`);
  }
  let files = ofThisShard(found.files, options);
  if (options.failed) files = failedBefore(files);
  const tellOfLeftOut = (): void => found.notices().forEach(warn);
  if (options.dryRun || options.watch) tellOfLeftOut();
  if (options.dryRun) {
    listFiles(files, options);
    return 0;
  }
  const signal = watchSignals();
  let ok = false;
  if (options.watch) {
    const { watch } = await import("./watch/watch.ts");
    await watch({
      files,
      options,
      signal,
      find: () => ofThisShard(findFiles(options).files, options),
      run: (some) => runOnce(some, options, signal),
    });
  } else {
    ok = await runOnce(files, options, signal);
    // Last, where a long report does not push it off the screen.
    tellOfLeftOut();
  }
  if (signal.aborted) return signalStatus(signal.reason);
  return ok ? 0 : 1;
}
