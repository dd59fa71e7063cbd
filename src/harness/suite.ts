// One run of a list of files, from its first event to its verdict.

import os from "node:os";
import { addCounts, type Listener, noCounts, type RunEndEvent } from "../protocol/events.ts";
import { clock } from "../system/command-output.ts";
import type { Coverage } from "./coverage/coverage.ts";
import type { Options } from "./options/table.ts";
import { type FileOutcome, Runner } from "./run/runner.ts";
import { runFiles } from "./run/schedule.ts";
import { readHistory, saveHistory } from "./select/history.ts";
import { shuffled, slowestFirst } from "./select/order.ts";
import { SKIP_REASON } from "./select/skip.ts";
import type { Split } from "./shards/split.ts";

export interface Suite {
  files: string[];
  options: Options;
  listener: Listener;
  signal: AbortSignal;
  coverage?: Coverage;
  /** In a shard: how the files were divided. */
  split?: Split;
  /** Why there are no files, if there are none. */
  reason?: string;
}

/** The order in which files start, and the seed that gives it again. */
export function startOrder(files: string[], options: Options): { order: string[]; seed?: number } {
  if (options.shuffle === undefined || options.shuffle === false) {
    return { order: slowestFirst(files, readHistory()) };
  }
  const seed = options.shuffle === true ? Math.floor(Math.random() * 2 ** 32) : options.shuffle;
  return { order: shuffled(files, seed), seed };
}

/** A merge of shards' files must have each of them; one that died early may have left no file. */
function missingShards(outcomes: FileOutcome[]): string[] {
  const present = outcomes.flatMap(({ stream, result }) =>
    stream.shard && result.file !== "-" ? [stream.shard] : [],
  );
  const counts = new Set(present.map((shard) => Math.min(Number(shard.split("/")[1]), 9999)));
  const wanted = [...counts].flatMap((count) =>
    Array.from({ length: count }, (_, index) => `${index + 1}/${count}`),
  );
  const missing = wanted.filter((shard) => !present.includes(shard));
  return missing.length > 0 ? [`the merge lacks shard ${missing.join(", ")}`] : [];
}

function tally(outcomes: FileOutcome[]): Pick<RunEndEvent, "tests" | "files"> {
  const tests = noCounts();
  const files = { pass: 0, fail: 0, skip: 0 };
  for (const { result } of outcomes) {
    files[result.status]++;
    addCounts(tests, result.counts);
  }
  return { tests, files };
}

/** Runs the files, tells the listener all about it, and says whether the run passed. */
export async function runSuite({
  files,
  options,
  listener,
  signal,
  coverage,
  reason,
}: Suite): Promise<boolean> {
  const start = clock();
  const { order, seed } = startOrder(files, options);
  const shard = options.shard && `${options.shard.index}/${options.shard.count}`;
  const schedule = {
    order,
    jobs: options.jobs ?? os.availableParallelism(),
    immediate: options.immediate === true,
    signal,
  };
  const notices: string[] = [];
  listener({ type: "run-start", files, shard, seed, reason });
  let outcomes: FileOutcome[];
  if (options.stress && files.length > 0) {
    const stressed = await (await import("./run/stress.ts")).stress(options, schedule, listener);
    outcomes = stressed.outcomes;
    notices.push(stressed.notice);
  } else {
    outcomes = await runFiles(new Runner(options, coverage?.env), schedule, listener);
  }

  const totals = tally(outcomes);
  const complete = outcomes.length === files.length && !signal.aborted;
  const selective =
    options.run !== undefined || options.testArguments.some((arg) => /^--run(=|$)/.test(arg));
  const problems = complete ? missingShards(outcomes) : [];
  const interruption = `interrupted by ${signal.reason}`;
  if (signal.aborted && !outcomes.some(({ result }) => result.problem?.startsWith(interruption)))
    problems.push(interruption);
  if (outcomes.length < files.length)
    notices.push(`stopped after ${outcomes.length} of ${files.length} files`);
  if (
    selective &&
    complete &&
    files.length > 0 &&
    totals.files.fail === 0 &&
    !outcomes.some(({ stream }) => stream.picked)
  ) {
    problems.push(
      `the selector ${options.run === undefined ? "" : `"${options.run}" `}picks no test`,
    );
  }
  let table: string | undefined;
  if (coverage && complete && files.length > 0) {
    const measured = await coverage.report(files);
    table = measured.table;
    problems.push(...measured.problems);
    notices.push(...measured.notices);
  }
  const ran = outcomes
    .map(({ result }) => result)
    .filter((result) => result.reason !== SKIP_REASON && result.file !== "-");
  if (ran.length > 0) saveHistory(ran, selective || !complete);
  const ok = totals.files.fail === 0 && problems.length === 0;
  listener({
    type: "run-end",
    ok,
    ...totals,
    problems,
    notices,
    coverage: table,
    duration: clock() - start,
  });
  return ok;
}
