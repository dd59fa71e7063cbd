// Picks the reporters that the options ask for. Only those are loaded.

import type { Listener } from "../protocol/events.ts";
import { asReport } from "../protocol/views.ts";
import { jsonReporter } from "../reporters/json.ts";
import { printError } from "../system/command-output.ts";
import { onGitHub, terminalWidth } from "../system/terminal.ts";
import { rerunOptions } from "./options/rerun.ts";
import type { Options } from "./options/table.ts";

async function mainReporter(options: Options): Promise<Listener[]> {
  const { verbose, quiet, immediate } = options;
  const format = options.reporter ?? (terminalWidth() === undefined ? "tap" : "pretty");
  if (format === "pretty")
    return [
      (await import("../reporters/pretty.ts")).prettyReporter({
        verbose,
        quiet,
        rerun: rerunOptions(options),
        suggestIsolateModules: options.isolate === undefined && !options.exec,
      }),
    ];
  const coverage: Listener = (event) => {
    if (event.type === "run-end" && event.coverage) printError(event.coverage);
  };
  if (format === "json") return [jsonReporter, coverage];
  return [(await import("../reporters/tap.ts")).tapReporter({ immediate, quiet }), coverage];
}

/** One listener that serves all the reports of a run. */
export async function chooseReporters(options: Options): Promise<Listener> {
  const listeners = await mainReporter(options);
  if (options.junit)
    listeners.push(asReport((await import("../reporters/junit.ts")).junitReporter(options.junit)));
  if (onGitHub())
    listeners.push(asReport((await import("../reporters/github.ts")).githubReporter()));
  return (event) => {
    for (const listener of listeners) listener(event);
  };
}
