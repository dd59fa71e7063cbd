// `--raw` with `--reporter tap13` or `tap14`: one file's own stream, written again in that format.
import { displayPath } from "../system/paths.ts";
import type { Options } from "./options/table.ts";
import { runOnce } from "./run-once.ts";
import { signalStatus } from "./signals.ts";

/** Runs the one file, and gives its status. That is never 0 if the file has failed. */
export async function rawReport(options: Options, signal: AbortSignal): Promise<number> {
  // What package.json says of whole runs does not apply.
  const { junit, tee, coverage, timings, isolate, shuffle, stress, shard, ...rest } = options;
  let status: number | null | undefined;
  const ok = await runOnce({
    files: options.paths.map((file) => displayPath(file)),
    options: { ...rest, timeout: options.timeout ?? 0 },
    signal,
    observer(event) {
      if (event.type === "file-end") status = event.exitStatus;
    },
  });
  if (signal.aborted) return signalStatus(signal.reason);
  return ok ? 0 : status || 1;
}
