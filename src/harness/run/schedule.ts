// Runs a list of files, some at a time, until the list or the run ends.
import { type Listener, stopsRun } from "../../protocol/events.ts";
import type { FileOutcome, Runner } from "./runner.ts";

/** Which files run, and how. */
export interface Schedule {
  /** The files, in the order in which they start. */
  order: string[];
  jobs: number;
  /** Stop at the first failed file, as a bail-out does. */
  immediate: boolean;
  signal: AbortSignal;
}

/**
 * When a file stops the run, no more start. Those running that sort after it are ended and left
 * out, so that the report does not depend on how many ran at a time.
 */
export async function runFiles(
  runner: Runner,
  schedule: Schedule,
  listener: Listener,
): Promise<FileOutcome[]> {
  const { order, jobs, immediate, signal } = schedule;
  const outcomes: FileOutcome[] = [];
  const running = new Map<string, AbortController>();
  let next = 0;
  let stoppedAt: string | undefined;
  const isDropped = (file: string): boolean => stoppedAt !== undefined && file > stoppedAt;
  const interrupt = (): void =>
    running.forEach((controller) => void controller.abort(signal.reason));

  const work = async (): Promise<void> => {
    while (next < order.length && stoppedAt === undefined && !signal.aborted) {
      const file = order[next++] as string;
      const controller = new AbortController();
      running.set(file, controller);
      listener({ type: "file-start", file });
      const outcome = await runner.run(
        file,
        (test) => isDropped(file) || listener(test),
        controller.signal,
      );
      running.delete(file);
      if (isDropped(file)) return;
      outcomes.push(outcome);
      listener(outcome.result);
      if (!stopsRun(outcome.result, immediate) || signal.aborted) continue;
      stoppedAt = file;
      for (const [other, its] of running) if (isDropped(other)) its.abort("an earlier failure");
    }
  };

  signal.addEventListener("abort", interrupt);
  await Promise.all(Array.from({ length: Math.min(jobs, order.length) }, work));
  signal.removeEventListener("abort", interrupt);
  await runner.close();
  return outcomes;
}
