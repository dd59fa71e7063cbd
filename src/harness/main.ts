// Puts a run together from the options: which files, which reporters, once or on every change.

import { print, warn } from "../system/command-output.ts";
import { UsageError } from "../system/errors.ts";
import { oneLine } from "../system/text.ts";
import { chooseReporters } from "./choose-reporters.ts";
import type { Options } from "./options/table.ts";
import { claim } from "./report-destination.ts";
import { findFiles } from "./select/find.ts";
import { readHistory } from "./select/history.ts";
import { failedBefore, shardOf } from "./select/order.ts";
import { parseSkips } from "./select/skip.ts";
import { signalStatus, watchSignals } from "./signals.ts";
import { runSuite, startOrder } from "./suite.ts";

function selectFiles(options: Options): string[] {
  const all = findFiles(options);
  if (all.includes("-") && (options.watch || options.stress)) {
    throw new UsageError(`${options.watch ? "--watch" : "--stress"} cannot repeat standard input`);
  }
  return options.shard ? shardOf(all, options.shard) : all;
}

function narrow(files: string[], options: Options): string[] {
  if (!options.failed) return files;
  const history = readHistory();
  if (!history) warn("--failed: no earlier run is remembered, so all files run");
  return failedBefore(files, history);
}

async function runOnce(files: string[], options: Options, signal: AbortSignal): Promise<boolean> {
  const measuring =
    options.coverage && !options.stress ? await import("./coverage/coverage.ts") : undefined;
  const coverage = measuring?.startCoverage(options);
  claim("--coverage-dir", measuring?.coverageDirectory(options), "directory");
  claim("--junit", options.junit, "file");
  claim("--tee", options.tee, "directory");
  const listener = await chooseReporters(options);
  return runSuite({ files, options, listener, signal, coverage });
}

/** Does what the options ask, and gives the command's status. */
export async function run(options: Options): Promise<number> {
  if (options.raw)
    return (await import("./run/pass-through.ts")).passThrough(options, watchSignals());
  const files = narrow(selectFiles(options), options);
  if (options.dryRun) {
    const { order, seed } =
      options.shuffle === undefined
        ? { order: files, seed: undefined }
        : startOrder(files, options);
    if (seed !== undefined) warn(`shuffled with seed ${seed}`);
    const skips = parseSkips(options);
    for (const file of order) if (skips(file) !== "all") print(`${oneLine(file)}\n`);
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
      find: () => selectFiles(options),
      run: (some) => runOnce(some, options, signal),
    });
  } else {
    ok = await runOnce(files, options, signal);
  }
  if (signal.aborted) return signalStatus(signal.reason);
  return ok ? 0 : 1;
}
