// Picks the reporters that the options ask for. Only those are loaded.

import type { Listener } from "../protocol/events.ts";
import { print, printError } from "../system/command-output.ts";
import { onGitHub, terminalWidth } from "../system/terminal.ts";
import type { Options } from "./options/table.ts";

async function mainReporter(options: Options): Promise<Listener[]> {
  const format = options.reporter ?? (terminalWidth() === undefined ? "tap" : "pretty");
  if (format === "pretty")
    return [(await import("../reporters/pretty.ts")).prettyReporter(options)];
  const coverage: Listener = (event) => {
    if (event.type === "run-end" && event.coverage) printError(event.coverage);
  };
  if (format === "json") return [(event) => print(`${JSON.stringify(event)}\n`), coverage];
  return [(await import("../reporters/tap.ts")).tapReporter(options), coverage];
}

/** One listener that serves all the reports of a run. */
export async function chooseReporters(options: Options): Promise<Listener> {
  const listeners = await mainReporter(options);
  if (options.junit)
    listeners.push((await import("../reporters/junit.ts")).junitReporter(options.junit));
  if (onGitHub()) listeners.push((await import("../reporters/github.ts")).githubReporter());
  return (event) => {
    for (const listener of listeners) listener(event);
  };
}
