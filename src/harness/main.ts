// Puts a run together from the options: which files, which reporters, once or on every change.

import { print, warn } from "../system/command-output.ts";
import { UsageError } from "../system/errors.ts";
import { oneLine } from "../system/text.ts";
import type { Options } from "./options/table.ts";
import { usesOurLoader } from "./run/launch.ts";
import { runOnce } from "./run-once.ts";
import { noticeOfConditions } from "./select/custom-conditions.ts";
import { failedBefore } from "./select/failed.ts";
import { findFiles } from "./select/find.ts";
import { parseSkips } from "./select/skip.ts";
import { chooseShard } from "./shards/split.ts";
import { signalStatus, watchSignals } from "./signals.ts";
import { startOrder } from "./suite.ts";

/** Those of a shard's files that `--failed` and `--changed` leave. */
async function narrow(ofShard: string[], all: string[], options: Options): Promise<string[]> {
  const files = options.failed ? failedBefore(ofShard) : ofShard;
  if (options.changed === undefined) return files;
  const { reachedByChanges } = await import("./select/changed.ts");
  // Of all the files, because what only another shard's tests import is no reason to run ours.
  const reached = new Set(reachedByChanges(all, options));
  return files.filter((file) => reached.has(file));
}

function listFiles(files: string[], options: Options): void {
  const { order, seed } =
    options.shuffle === undefined ? { order: files, seed: undefined } : startOrder(files, options);
  if (seed !== undefined) warn(`shuffled with seed ${seed}`);
  const skips = parseSkips(options);
  for (const file of order) if (skips(file) !== "all") print(`${oneLine(file)}\n`);
}

/** Does what the options ask, and gives the command's status. */
export async function run(options: Options): Promise<number> {
  if (options.raw) return (await import("./run/pass-through.ts")).runRaw(options, watchSignals());
  if (options.importMetaEnv && !options.exec && !usesOurLoader(options))
    warn("--import-meta-env has no effect, because tsx loads the tests");
  const found = findFiles(options);
  if (found.files.includes("-") && (options.watch || options.stress)) {
    throw new UsageError(`${options.watch ? "--watch" : "--stress"} cannot repeat standard input`);
  }
  const { files: ofShard, split } = chooseShard(found.files, options);
  const files = await narrow(ofShard, found.files, options);
  const reason =
    options.changed && files.length === 0 ? "no change reaches a test file" : undefined;
  const tell = (): void => {
    const loadsTests = !options.exec && !options.dryRun;
    [...found.notices(), ...(loadsTests ? noticeOfConditions(files, options) : [])].forEach(warn);
  };
  if (options.dryRun || options.watch) tell();
  if (options.dryRun) {
    listFiles(files, options);
    return 0;
  }
  const signal = watchSignals();
  let ok: boolean;
  if (options.watch) {
    const { watch } = await import("./watch/watch.ts");
    ok = await watch({ files, reason }, options, signal);
  } else {
    const leftOut = ofShard.length - files.length;
    ok = await runOnce({ files, options, signal, split, reason, leftOut });
    // Last, where a long report does not push it off the screen.
    tell();
  }
  if (signal.aborted) return signalStatus(signal.reason);
  return ok ? 0 : 1;
}
