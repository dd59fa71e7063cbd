// Picks the reporters that the options ask for. Only those are loaded.

import type { Listener } from "../protocol/events.ts";
import { areCommentsHidden } from "../protocol/settings.ts";
import { asFlatStream, asReport } from "../protocol/views.ts";
import { jsonReporter } from "../reporters/json.ts";
import type { RerunOptions } from "../reporters/rerun.ts";
import { printError } from "../system/command-output.ts";
import { fs } from "../system/node.ts";
import { onGitHub } from "../system/terminal.ts";
import { mainFormat, type Options } from "./options/table.ts";

async function mainReporter(options: Options, rerun: RerunOptions): Promise<Listener> {
  const format = mainFormat(options);
  if (format === "json") return jsonReporter;
  if (format === "tap") return (await import("../reporters/tap.ts")).tapReporter(options);
  if (format === "tap13") return (await import("../reporters/tap13.ts")).tap13Reporter(options);
  if (format === "tap14") return (await import("../reporters/tap14.ts")).tap14Reporter(options);
  const { verbose, quiet } = options;
  const { prettyReporter } = await import("../reporters/pretty.ts");
  const suggestIsolateModules = options.isolate === undefined && !options.exec;
  return prettyReporter({ verbose, quiet, rerun, suggestIsolateModules });
}

/** A shard's stream is kept for the merge, and prove shows no YAML. */
function isOutputUnseen({ shard, raw }: Options): boolean {
  if (shard) return fs.fstatSync(1).isFile();
  return raw === true && areCommentsHidden();
}

/** One listener that serves all the reports of a run, and then the `others`. */
export async function chooseReporters(
  options: Options,
  rerun: RerunOptions,
  others: (Listener | undefined)[],
): Promise<Listener> {
  const listeners: Listener[] = [];
  if (mainFormat(options) !== "pretty")
    listeners.push((event) => event.type === "run-end" && printError(event.coverage ?? ""));
  if (isOutputUnseen(options))
    listeners.push((await import("../reporters/failure-log.ts")).failureLog);
  if (options.junit)
    listeners.push((await import("../reporters/junit.ts")).junitReporter(options.junit));
  if (onGitHub()) listeners.push((await import("../reporters/github.ts")).githubReporter());
  const view = mainFormat(options) === "tap" ? asFlatStream : asReport;
  const all = [view(await mainReporter(options, rerun)), ...listeners.map(asReport), ...others];
  return (event) => {
    for (const listener of all) listener?.(event);
  };
}
