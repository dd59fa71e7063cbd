// `--raw` in a child process, for the files and options that need one.
import fs from "node:fs";
import type { Listener } from "../../protocol/events.ts";
import { skipAllLine } from "../../protocol/tap-writing.ts";
import { print, warn } from "../../system/command-output.ts";
import { decodeText } from "../../system/encoding.ts";
import { isRecording } from "../../system/file-types.ts";
import { displayPath } from "../../system/paths.ts";
import { orRefuse } from "../../system/refusal.ts";
import type { Options } from "../options/table.ts";
import { runOnce } from "../run-once.ts";
import { parseSkips, SKIP_REASON } from "../select/skip.ts";
import { signalStatus } from "../signals.ts";
import { endLeftovers } from "./child.ts";
import { testEnvironment } from "./environment.ts";
import { createStarter } from "./starter.ts";
import { supervise, timeLimit } from "./supervise.ts";

/** Gives the file this command's own streams. */
async function passThrough(file: string, options: Options, signal: AbortSignal): Promise<number> {
  const skipped = parseSkips(options)(displayPath(file));
  if (skipped === "all" || isRecording(file)) {
    print(skipped === "all" ? skipAllLine(SKIP_REASON) : decodeText(fs.readFileSync(file)));
    return 0;
  }
  const source = orRefuse(`cannot run ${file}`, () =>
    createStarter(options, testEnvironment(options)).start(file, skipped),
  );
  const ending = await supervise(source, timeLimit(file, options), signal);
  if (ending.cause && !signal.aborted) warn(`${file}: ${ending.cause}`);
  await endLeftovers(signal);
  return ending.signal ? signalStatus(ending.signal) : (ending.status ?? 1);
}

/** Writes the file's stream again as TAP 13 or 14. The status is never 0 if the file has failed. */
async function rewrite(file: string, options: Options, signal: AbortSignal): Promise<number> {
  // What package.json says of whole runs does not apply.
  const { junit, tee, coverage, timings, isolate, shuffle, stress, shard, ...rest } = options;
  let status: number | null | undefined;
  const observer: Listener = (event) => {
    if (event.type === "file-end") status = event.exitStatus;
  };
  const ok = await runOnce({ files: [displayPath(file)], options: rest, signal, observer });
  return ok ? 0 : status || 1;
}

/** Runs the one file, and gives the command's status. */
export async function runRaw(options: Options, signal: AbortSignal): Promise<number> {
  const [file = ""] = options.paths;
  const run = /^tap1[34]$/.test(options.reporter ?? "") ? rewrite : passThrough;
  const status = await run(file, options, signal);
  return signal.aborted ? signalStatus(signal.reason) : status;
}
