// Holds a running file to its time limit.
import { clock, timeBlocked } from "../../system/command-output.ts";
import { isRecording } from "../../system/file-types.ts";
import { DEFAULT_TIMEOUT, type Options } from "../options/table.ts";
import type { Ending } from "../read/judge.ts";
import { isDebugged } from "./debugging.ts";
import type { Source } from "./output-source.ts";

/** The seconds that a file may take, or 0 if it has no limit. */
export function timeLimit(file: string, options: Options): number {
  if (isDebugged(options)) return 0;
  return options.timeout ?? (options.raw || isRecording(file) ? 0 : DEFAULT_TIMEOUT);
}

/** Waits for a source, which is stopped at its time limit or when `signal` aborts. */
export async function supervise(
  source: Source,
  seconds: number,
  signal: AbortSignal,
): Promise<Ending> {
  let cause: string | undefined;
  let timer: NodeJS.Timeout | undefined;
  const stop = (why: string): void => {
    cause ??= why;
    source.stop();
  };
  const deadline = clock() - timeBlocked() + seconds * 1000;
  const checkTime = (): void => {
    const left = deadline - (clock() - timeBlocked());
    if (left > 0) timer = setTimeout(checkTime, left);
    else stop(`timed out after ${seconds} s`);
  };
  const onAbort = (): void => stop(`interrupted by ${signal.reason}`);
  if (seconds > 0) checkTime();
  if (signal.aborted) onAbort();
  signal.addEventListener("abort", onAbort);
  const ending = await source.ended;
  clearTimeout(timer);
  signal.removeEventListener("abort", onAbort);
  return cause ? { cause, hint: ending.hint } : ending;
}
