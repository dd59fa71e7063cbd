// `--stress`: the same run again and again, several at once, until one fails.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Event, Listener } from "../../protocol/events.ts";
import { atExit, printError } from "../../system/command-output.ts";
import { JsonSpool } from "../../system/spool.ts";
import { terminalWidth } from "../../system/terminal.ts";
import type { Options } from "../options/table.ts";
import { type FileOutcome, Runner } from "./runner.ts";
import { runFiles, type Schedule } from "./schedule.ts";
import { copyTee } from "./tee.ts";

interface Attempt {
  number: number;
  events: JsonSpool<Event>;
  outcomes: FileOutcome[];
  output: string;
}

function hasFailed({ outcomes }: Attempt): boolean {
  return outcomes.some(({ result }) => result.status === "fail");
}

function discard(attempt: Attempt | undefined): void {
  if (attempt) fs.rmSync(attempt.output, { recursive: true, force: true });
}

/** Tells `listener` of the run that failed, or else of the last one, and says what happened. */
export async function stress(
  options: Options,
  schedule: Schedule,
  listener: Listener,
): Promise<{ outcomes: FileOutcome[]; notice: string }> {
  const limit = options.stress === true ? Infinity : Number(options.stress);
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "tapcheck-stress-"));
  const keepScratch = atExit(() => fs.rmSync(scratch, { recursive: true, force: true }));
  const stop = new AbortController();
  const signal = AbortSignal.any([schedule.signal, stop.signal]);
  process.getBuiltinModule("node:events").setMaxListeners(0, signal);
  let started = 0;
  let passed = 0;
  let shown: Attempt | undefined;

  const repeat = async (): Promise<void> => {
    while (started < limit && !signal.aborted) {
      const number = ++started;
      const output = path.join(scratch, `run-${number}`);
      const events = new JsonSpool<Event>();
      const outcomes = await runFiles(
        new Runner({ ...options, tee: output }),
        { ...schedule, jobs: 1, signal },
        (event) => events.add(event),
      );
      const attempt = { number, events, outcomes, output };
      discard(signal.aborted ? attempt : shown);
      if (signal.aborted) return;
      shown = attempt;
      if (hasFailed(attempt)) stop.abort("a failure");
      else if (++passed && terminalWidth()) printError(`\r${passed} runs passed\r`);
    }
  };
  // More runs than cores is the load.
  await Promise.all(Array.from({ length: options.jobs ?? 2 * os.availableParallelism() }, repeat));

  shown?.events.drain(listener);
  if (!shown || !hasFailed(shown))
    return { outcomes: shown?.outcomes ?? [], notice: `stress: ${passed} runs passed` };
  if (options.tee)
    for (const { result } of shown.outcomes) copyTee(shown.output, options.tee, result.file);
  else keepScratch();
  const notice = `stress: run ${shown.number} failed; its output is kept in ${options.tee ?? shown.output}`;
  return { outcomes: shown.outcomes, notice };
}
