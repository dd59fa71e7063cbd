// The `tapcheck` command. Each mode is loaded only when it is the one that runs.

import { checkLoading } from "./harness/options/check-loading.ts";
import { parseArguments } from "./harness/options/parse.ts";
import { runRawHere } from "./harness/run/raw.ts";
import { exit, warn } from "./system/command-output.ts";
import { UsageError } from "./system/errors.ts";

function fail(error: unknown): never {
  const usage = error instanceof UsageError;
  warn(usage ? error.message : String((error as Error)?.stack ?? error));
  return exit(usage ? 2 : 1);
}

/** Runs the command with these arguments, and ends the process. */
export function main(args: string[]): void {
  try {
    const options = parseArguments(args);
    checkLoading(options);
    if (options.raw && runRawHere(options)) return;
    // Should the event loop ever run dry before a verdict, that is no pass.
    process.exitCode = 1;
    import("./harness/main.ts").then(({ run }) => run(options)).then(exit, fail);
  } catch (error) {
    fail(error);
  }
}
