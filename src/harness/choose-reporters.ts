// Picks the reporters that the options ask for. Only those are loaded.

import type { Listener } from "../protocol/events.ts";
import { jsonReporter } from "../reporters/json.ts";
import type { RerunOptions } from "../reporters/rerun.ts";
import { printError } from "../system/command-output.ts";
import { onGitHub, terminalWidth } from "../system/terminal.ts";
import type { Options } from "./options/table.ts";

type ReportOptions = Pick<
  Options,
  "reporter" | "verbose" | "quiet" | "immediate" | "junit" | "isolate" | "exec"
>;

/** The format of standard output. */
export function mainFormat({ reporter }: ReportOptions): NonNullable<Options["reporter"]> {
  return reporter ?? (terminalWidth() === undefined ? "tap" : "pretty");
}

async function mainReporter(options: ReportOptions, rerun: RerunOptions): Promise<Listener[]> {
  const { verbose, quiet, immediate } = options;
  const format = mainFormat(options);
  if (format === "pretty") {
    const { prettyReporter } = await import("../reporters/pretty.ts");
    const suggestIsolateModules = options.isolate === undefined && !options.exec;
    return [prettyReporter({ verbose, quiet, rerun, suggestIsolateModules })];
  }
  const coverage: Listener = (event) => {
    if (event.type === "run-end" && event.coverage) printError(event.coverage);
  };
  if (format === "json") return [jsonReporter, coverage];
  return [(await import("../reporters/tap.ts")).tapReporter({ immediate, quiet }), coverage];
}

/** One listener that serves all the reports of a run, and then the `others`. */
export async function chooseReporters(
  options: ReportOptions,
  rerun: RerunOptions,
  others: (Listener | undefined)[],
): Promise<Listener> {
  const listeners = await mainReporter(options, rerun);
  if (options.junit)
    listeners.push((await import("../reporters/junit.ts")).junitReporter(options.junit));
  if (onGitHub()) listeners.push((await import("../reporters/github.ts")).githubReporter());
  listeners.push(...others.filter((other) => other !== undefined));
  return (event) => {
    for (const listener of listeners) listener(event);
  };
}
