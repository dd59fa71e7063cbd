// The part of a command that a rerun must repeat.
import type { RerunOptions } from "../../reporters/rerun.ts";
import { joinWords, notAnOption } from "../../system/command-line-quoting.ts";
import type { Options } from "./table.ts";

type Repeated = "exec" | "timeout" | "cache" | "loadingFlags" | "run" | "testArguments";

/** Turns options back into words. */
export function rerunOptions(
  options: Pick<Options, Repeated | "paths" | "listFile">,
): RerunOptions {
  const { exec, timeout, cache, listFile, paths, run, testArguments } = options;
  const flags = [
    ...(exec ? ["--exec", joinWords(exec)] : []),
    ...(timeout === undefined ? [] : ["--timeout", String(timeout)]),
    ...(cache === false ? ["--no-cache"] : []),
    ...(options.loadingFlags ?? []),
  ];
  const selection = [...paths.map(notAnOption), ...(listFile ? ["-l", listFile] : [])];
  return { flags, selection, run, testArguments };
}
