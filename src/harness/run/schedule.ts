// Runs a list of files, some at a time, until the list or the run ends.
import os from "node:os";
import { type FileEndEvent, type Listener, stopsRun } from "../../protocol/events.ts";
import { parseSkips } from "../select/skip.ts";
import { harnessEnvironment } from "./environment.ts";
import { type Run, runFile } from "./runner.ts";
import { createStarter } from "./starter.ts";

/** What came of running some files. */
export interface Outcome {
  results: FileEndEvent[];
  /** Whether the selector picked a test of any. */
  picked: boolean;
  notices: string[];
}

/**
 * Starts the files in this order, with some more variables. When a file stops the run, no more
 * start. Those running that sort after it are ended and left out, so that the report does not
 * depend on how many ran at a time.
 */
export async function runFiles(order: string[], run: Run, env = {}): Promise<Outcome> {
  const { options, listener, signal } = run;
  const { jobs = os.availableParallelism(), immediate = false } = options;
  const skips = parseSkips(options);
  const starter = createStarter(options, { ...harnessEnvironment(options), ...env });
  const results: FileEndEvent[] = [];
  const running = new Map<string, AbortController>();
  const waiting = order.values();
  let picked = false;
  let stopped = false;

  const work = async (): Promise<void> => {
    for (const file of waiting) {
      if (stopped || signal.aborted) return;
      const drop = new AbortController();
      const tell: Listener = (event) => drop.signal.aborted || listener(event);
      const its = { options, listener: tell, signal: AbortSignal.any([signal, drop.signal]) };
      running.set(file, drop);
      listener({ type: "file-start", file });
      const outcome = await runFile(file, skips(file), starter, its);
      running.delete(file);
      if (drop.signal.aborted) return;
      results.push(outcome.result);
      picked ||= outcome.picked;
      listener(outcome.result);
      if (!stopsRun(outcome.result, immediate) || signal.aborted) continue;
      stopped = true;
      for (const [other, dropOther] of running)
        if (other > file) dropOther.abort("an earlier failure");
    }
  };

  await Promise.all(Array.from({ length: Math.min(jobs, order.length) }, work));
  return { results, picked, notices: await starter.close() };
}
