// The `tapcheck` command. Each mode is loaded only when it is the one that runs.

import { checkLoading } from "./harness/options/check-loading.ts";
import { parseArguments } from "./harness/options/parse.ts";
import type { Options } from "./harness/options/table.ts";
import { runRawHere } from "./harness/run/raw.ts";
import { dueCode } from "./loader/code-cache.ts";
import { exit, warn } from "./system/command-output.ts";
import { UsageError } from "./system/errors.ts";
import { isRecording } from "./system/file-types.ts";

function fail(error: unknown): never {
  const usage = error instanceof UsageError;
  warn(usage ? error.message : String((error as Error)?.stack ?? error));
  return exit(usage ? 2 : 1);
}

/** A call that compiles no test, or wants no cache, leaves none for the command's own code either. */
function usesCache({ cache, exec, dryRun, paths }: Options): boolean {
  return cache !== false && !exec && !dryRun && !paths.some(isRecording);
}

/** Runs the command with these arguments, and ends the process. */
export function main(args: string[]): void {
  try {
    // Nothing is kept for a call that ends here, as `--help` does.
    const due = [...dueCode()];
    dueCode().clear();
    const options = parseArguments(args);
    if (usesCache(options)) for (const entry of due) dueCode().set(...entry);
    checkLoading(options);
    if (options.raw && runRawHere(options)) return;
    // Should the event loop ever run dry before a verdict, that is no pass.
    process.exitCode = 1;
    import("./harness/main.ts").then(({ run }) => run(options)).then(exit, fail);
  } catch (error) {
    fail(error);
  }
}
