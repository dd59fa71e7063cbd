// `--raw` in a child process, for the files and options that need one.
import fs from "node:fs";
import { skipAllLine } from "../../protocol/tap-writing.ts";
import { print, warn } from "../../system/command-output.ts";
import { decodeText } from "../../system/encoding.ts";
import { causeOf, UsageError } from "../../system/errors.ts";
import { isRecording } from "../../system/file-types.ts";
import { displayPath } from "../../system/paths.ts";
import type { Options } from "../options/table.ts";
import { parseSkips, SKIP_REASON } from "../select/skip.ts";
import { signalStatus } from "../signals.ts";
import { isDebugged } from "./debugging.ts";
import { testEnvironment } from "./environment.ts";
import type { Source } from "./output-source.ts";
import { Starter } from "./starter.ts";
import { supervise } from "./supervise.ts";

/** Runs the one file with this command's own streams, and gives its status. */
export async function passThrough(options: Options, signal: AbortSignal): Promise<number> {
  const [file = ""] = options.paths;
  const skipped = parseSkips(options)(displayPath(file));
  if (skipped === "all" || isRecording(file)) {
    print(skipped === "all" ? skipAllLine(SKIP_REASON) : decodeText(fs.readFileSync(file)));
    return 0;
  }
  let source: Source;
  try {
    const variables: Record<string, string> =
      skipped.length > 0 ? { TAPCHECK_SKIP_NUMBERS: skipped.join(",") } : {};
    source = new Starter(options, testEnvironment(options)).start(file, variables);
  } catch (error) {
    throw new UsageError(`cannot run ${file}: ${causeOf(error)}`);
  }
  const ending = await supervise(
    source,
    isDebugged(options.inspectBrk) ? 0 : (options.timeout ?? 0),
    signal,
  );
  if (signal.aborted) return signalStatus(signal.reason);
  if (ending.cause) warn(`${file}: ${ending.cause}`);
  return ending.signal ? signalStatus(ending.signal) : (ending.status ?? 1);
}
