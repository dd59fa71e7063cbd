// One run of a list of files, from its first event to its verdict.

import os from "node:os";
import {
  type FileEndEvent,
  type Listener,
  noCounts,
  type RunEndEvent,
  stopsRun,
} from "../protocol/events.ts";
import { clock } from "../system/command-output.ts";
import type { Coverage, Measured } from "./coverage/coverage.ts";
import { rerunOptions } from "./options/rerun.ts";
import type { Options } from "./options/table.ts";
import { type FileOutcome, Runner } from "./run/runner.ts";
import { runFiles } from "./run/schedule.ts";
import { readHistory, saveHistory } from "./select/history.ts";
import { shuffled, slowestFirst } from "./select/order.ts";
import { SKIP_REASON } from "./select/skip.ts";
import type { Merge } from "./shards/merge.ts";
import { PICKS_NO_TEST, type ShardRecorder } from "./shards/records.ts";
import type { Split } from "./shards/split.ts";
import { saveTimings } from "./shards/timings.ts";

/** What to run, and who is to hear of it. */
export interface Suite {
  files: string[];
  options: Options;
  listener: Listener;
  signal: AbortSignal;
  coverage?: Coverage;
  /** In a shard: how the files were divided. */
  split?: Split;
  /** In a shard whose stream can be merged. */
  recorder?: ShardRecorder;
  /** The streams of shards among the files. */
  merge?: Merge;
  /** Why there are no files, if there are none. */
  reason?: string;
  /** How many test files `--changed`, `--failed` or watch mode has left out. */
  leftOut?: number;
}

/** What is to be said of a run as a whole. */
type Remarks = Pick<RunEndEvent, "problems" | "notices">;

/** The order in which files start, and the seed that gives it again. */
export function startOrder(files: string[], options: Options): { order: string[]; seed?: number } {
  if (options.shuffle === undefined || options.shuffle === false) {
    return { order: slowestFirst(files, readHistory()) };
  }
  const seed = options.shuffle === true ? Math.floor(Math.random() * 2 ** 32) : options.shuffle;
  return { order: shuffled(files, seed), seed };
}

function tally(results: FileEndEvent[]): Pick<RunEndEvent, "tests" | "files"> {
  const tests = noCounts();
  const files = { pass: 0, fail: 0, skip: 0 };
  for (const result of results) {
    files[result.status]++;
    for (const status of ["pass", "fail", "todo", "skip"] as const)
      tests[status] += result.counts[status];
  }
  return { tests, files };
}

async function runAll(order: string[], suite: Suite, remarks: Remarks): Promise<FileOutcome[]> {
  const { options, listener, signal, coverage } = suite;
  const jobs = options.jobs ?? os.availableParallelism();
  const schedule = { order, jobs, immediate: options.immediate === true, signal };
  if (!options.stress || order.length === 0) {
    const runner = new Runner(options, coverage?.env);
    const outcomes = await runFiles(runner, schedule, listener);
    remarks.notices.push(...runner.notices);
    return outcomes;
  }
  const stressed = await (await import("./run/stress.ts")).stress(options, schedule, listener);
  remarks.notices.push(stressed.notice);
  return stressed.outcomes;
}

const PARTIAL_COVERAGE =
  "coverage is partial: only some of the tests ran, so the figures are not those of the whole suite";

/** Writes the coverage reports, holds them to the thresholds, and gives the table. */
function reportCoverage(
  suite: Suite,
  measured: Measured,
  partial: boolean,
  remarks: Remarks,
): string | undefined {
  const { coverage, files, options, recorder, leftOut } = suite;
  if (!coverage || files.length === 0) return undefined;
  const isPart = (options.shard?.count ?? 1) > 1;
  if (partial || isPart || leftOut || options.skip) remarks.notices.push(PARTIAL_COVERAGE);
  const waits = recorder && isPart;
  if (waits && Object.keys(measured.thresholds).length > 0)
    remarks.notices.push("the coverage thresholds are checked when the shards are merged");
  const { table, problems } = coverage.report(measured.figures, waits ? {} : measured.thresholds);
  remarks.problems.push(...problems);
  return table;
}

/** Keeps what later runs want to know. After a `partial` run, a duration says too little. */
function remember({ options, merge }: Suite, results: FileEndEvent[], partial: boolean): string[] {
  if (options.raw) return [];
  const ran = results.filter((result) => result.reason !== SKIP_REASON && result.file !== "-");
  const streams = merge?.shards.map(({ stream }) => stream) ?? [];
  if (ran.length + streams.length > 0) saveHistory([...ran, ...streams], partial);
  if (options.timings === undefined || options.shard) return [];
  if (partial) return [`${options.timings} stays as it is: this run has no times of whole files`];
  const whole = ran.filter(({ problem }) => problem === undefined);
  saveTimings(options.timings, whole);
  return [];
}

/** Runs the files, tells the listener all about it, and says whether the run passed. */
export async function runSuite(suite: Suite): Promise<boolean> {
  const { options, listener, signal, merge } = suite;
  const start = clock();
  const own = merge?.rest ?? suite.files;
  const files = merge ? [...own, ...merge.files].sort() : own;
  const { order, seed } = startOrder(own, options);
  const shard = options.shard && `${options.shard.index}/${options.shard.count}`;
  const remarks: Remarks = { problems: merge?.problems ?? [], notices: merge?.notices ?? [] };
  const immediate = options.immediate === true;
  const reason = merge && files.length === 0 ? "the shards ran no files" : undefined;
  listener({ type: "run-start", files, shard, seed, reason: suite.reason ?? reason });
  const outcomes = await runAll(order, suite, remarks);
  const results = outcomes.map(({ result }) => result);
  if (merge && !signal.aborted && !results.some((result) => stopsRun(result, immediate)))
    results.push(...merge.replay(listener, immediate));

  const totals = tally(results);
  const planned = files.length + (merge?.unrun ?? 0);
  const complete = results.length === planned && !signal.aborted && (merge?.whole ?? true);
  const selective =
    options.run !== undefined || options.testArguments.some((arg) => /^--run(=|$)/.test(arg));
  const interruption = `interrupted by ${signal.reason}`;
  if (signal.aborted && !results.some(({ problem }) => problem?.startsWith(interruption)))
    remarks.problems.push(interruption);
  const picked = own.length === 0 || outcomes.some(({ stream }) => stream.picked);
  const selector = options.run === undefined ? "" : `"${options.run}" `;
  const unpicked =
    selective && complete && totals.files.fail === 0 && !picked
      ? [`the selector ${selector}${PICKS_NO_TEST}`]
      : [];
  const testFiles = [...(suite.split?.files ?? suite.files), ...(merge?.files ?? [])];
  const measured = complete ? suite.coverage?.measure(testFiles, merge?.coverage ?? []) : undefined;
  remarks.problems.push(...(measured?.problems ?? []));
  remarks.notices.push(...(measured?.notices ?? []));
  const partial = selective || !complete || merge?.partial === true;
  const duration = (): number => Math.max(clock() - start, merge?.duration ?? 0);
  // What follows these remarks is about the shard alone, and the merge works out its own.
  const forMerge = [...remarks.notices];
  if (measured && (suite.leftOut || options.skip)) forMerge.push(PARTIAL_COVERAGE);
  if ((options.shard?.count ?? 1) === 1) remarks.problems.push(...unpicked);
  else remarks.notices.push(...unpicked.map((problem) => `${problem} in this shard`));
  const table = measured && reportCoverage(suite, measured, partial, remarks);
  if (results.length < planned)
    remarks.notices.push(`stopped after ${results.length} of ${planned} files`);
  remarks.notices.push(...remember(suite, results, partial));
  suite.recorder?.finish(
    {
      fingerprint: suite.split?.fingerprint,
      files: planned,
      partial,
      problems: [...remarks.problems, ...unpicked],
      notices: forMerge,
      duration: duration(),
      rerun: rerunOptions(options),
    },
    measured,
  );
  const ok = totals.files.fail === 0 && remarks.problems.length === 0;
  listener({
    type: "run-end",
    ok,
    ...totals,
    problems: [...new Set(remarks.problems)],
    notices: [...new Set(remarks.notices)],
    coverage: table,
    duration: duration(),
  });
  return ok;
}
