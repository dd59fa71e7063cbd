// `--stress`: the same run again and again, several at once, until one fails.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Event } from "../../protocol/events.ts";
import { printError, scratchDirectory } from "../../system/command-output.ts";
import { JsonSpool } from "../../system/spool.ts";
import { terminalWidth } from "../../system/terminal.ts";
import type { Run } from "./runner.ts";
import { type Outcome, runFiles } from "./schedule.ts";
import { copyTee } from "./tee.ts";

/** Tells the listener of the run that failed, or else of the last one, and says what happened. */
export async function stress(order: string[], run: Run): Promise<Outcome> {
  const { stress: runs, jobs, tee } = run.options;
  const limit = runs === true ? Infinity : Number(runs);
  const scratch = scratchDirectory("stress");
  const failure = new AbortController();
  const signal = AbortSignal.any([run.signal, failure.signal]);
  let started = 0;
  let passed = 0;
  let shown: (Outcome & { number: number; events: JsonSpool<Event>; output: string }) | undefined;

  const repeat = async (): Promise<void> => {
    while (started < limit && !signal.aborted) {
      const number = ++started;
      const output = path.join(scratch.directory, `run-${number}`);
      const options = { ...run.options, tee: output, jobs: 1 };
      const events = new JsonSpool<Event>();
      const outcome = await runFiles(order, { options, signal, listener: (it) => events.add(it) });
      const unwanted = signal.aborted ? output : shown?.output;
      if (unwanted) fs.rmSync(unwanted, { recursive: true, force: true });
      if (signal.aborted) return;
      shown = { ...outcome, number, events, output };
      if (outcome.results.some(({ status }) => status === "fail")) failure.abort("a failure");
      else if (++passed && terminalWidth()) printError(`\r${passed} runs passed\r`);
    }
  };
  // More runs than cores is the load.
  await Promise.all(Array.from({ length: jobs ?? 2 * os.availableParallelism() }, repeat));

  shown?.events.drain(run.listener);
  if (!shown || !failure.signal.aborted)
    return { results: [], picked: false, ...shown, notices: [`stress: ${passed} runs passed`] };
  if (tee) for (const { file } of shown.results) copyTee(shown.output, tee, file);
  else scratch.keep();
  const notice = `stress: run ${shown.number} failed; its output is kept in ${tee ?? shown.output}`;
  return { ...shown, notices: [notice] };
}
