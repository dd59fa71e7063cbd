// The part of a command that a rerun must repeat.
import type { RerunOptions } from "../../reporters/rerun.ts";
import { joinWords, notAnOption } from "../../system/command-line-quoting.ts";
import { flagOf, type Options } from "./table.ts";

const LOADING = ["import", "envFile", "conditions", "tsconfig"] as const;

/** Turns options back into words. */
export function rerunOptions(options: Options): RerunOptions {
  const { exec, timeout, cache, typed = {}, listFile, paths, run, testArguments } = options;
  const flags = [
    ...(exec ? ["--exec", joinWords(exec)] : []),
    ...(timeout === undefined ? [] : ["--timeout", String(timeout)]),
    ...(cache === false ? ["--no-cache"] : []),
    ...LOADING.flatMap((key) => [typed[key] ?? []].flat().flatMap((value) => [flagOf(key), value])),
    ...(typed.nodeArg ?? []).map((arg) => `--node-arg=${arg}`),
    ...(typed.importMetaEnv ? ["--import-meta-env"] : []),
  ];
  const selection = [...paths.map(notAnOption), ...(listFile ? ["-l", listFile] : [])];
  return { flags, selection, run, testArguments };
}
