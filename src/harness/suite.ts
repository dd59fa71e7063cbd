// One run of a list of files, from its first event to its verdict.

import { type FileEndEvent, noCounts, type RunEndEvent, stopsRun } from "../protocol/events.ts";
import { clock } from "../system/command-output.ts";
import type { Coverage, Measured } from "./coverage/coverage.ts";
import { rerunOptions } from "./options/rerun.ts";
import type { Options } from "./options/table.ts";
import type { Run } from "./run/runner.ts";
import { runFiles } from "./run/schedule.ts";
import { stress } from "./run/stress.ts";
import { readHistory, saveHistory } from "./select/history.ts";
import { shuffled, slowestFirst } from "./select/order.ts";
import { SKIP_REASON } from "./select/skip.ts";
import type { Merge } from "./shards/merge.ts";
import { PICKS_NO_TEST, type Recorder } from "./shards/records.ts";
import type { Split } from "./shards/split.ts";
import { saveTimings } from "./shards/timings.ts";

/** What to run, and who is to hear of it. */
export interface Suite extends Run {
  files: string[];
  coverage?: Coverage;
  /** In a shard: how the files were divided. */
  split?: Split;
  /** In a shard whose stream can be merged. */
  recorder?: Recorder;
  /** The streams of shards among the files. */
  merge?: Merge;
  /** Why there are no files, if there are none. */
  reason?: string;
  /** How many test files `--changed`, `--failed` or watch mode has left out. */
  leftOut?: number;
}

const PARTIAL_COVERAGE =
  "coverage is partial: only some of the tests ran, so the figures are not those of the whole suite";

/** The order in which files start, and the seed that gives it again. */
export function startOrder(files: string[], options: Options): { order: string[]; seed?: number } {
  const { shuffle = false } = options;
  if (shuffle === false) return { order: slowestFirst(files, readHistory()) };
  const seed = shuffle === true ? Math.floor(Math.random() * 2 ** 32) : shuffle;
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

/** Writes the coverage reports, and gives the table and the thresholds that were missed. */
function reportCoverage(suite: Suite, measured: Measured, partial: boolean, notices: string[]) {
  const { coverage, files, options, recorder, leftOut } = suite;
  if (files.length === 0) return undefined;
  const isPart = (options.shard?.count ?? 1) > 1;
  if (partial || isPart || leftOut || options.skip) notices.push(PARTIAL_COVERAGE);
  const waits = recorder && isPart;
  if (waits && Object.keys(measured.thresholds).length > 0)
    notices.push("the coverage thresholds are checked when the shards are merged");
  return coverage?.report(measured.figures, waits ? {} : measured.thresholds);
}

/** Keeps what later runs want to know. After a `partial` run, a duration says too little. */
function remember({ options, merge }: Suite, results: FileEndEvent[], partial: boolean): string[] {
  if (options.raw) return [];
  const ran = results.filter((result) => result.reason !== SKIP_REASON && result.file !== "-");
  if (ran.length > 0 || merge) saveHistory([...ran, ...(merge?.streams ?? [])], partial);
  if (options.timings === undefined || options.shard) return [];
  if (partial) return [`${options.timings} stays as it is: this run has no times of whole files`];
  const whole = ran.filter(({ problem }) => problem === undefined);
  saveTimings(options.timings, whole);
  return [];
}

/** Runs the files and replays the shards. Gives what came of that, before any verdict on the whole. */
async function runAndReplay(suite: Suite) {
  const { options, listener, signal, merge } = suite;
  const own = suite.files.filter((name) => !merge?.streams.some(({ file }) => file === name));
  const files = merge ? [...own, ...merge.files].sort() : own;
  const { order, seed } = startOrder(own, options);
  const shard = options.shard && `${options.shard.index}/${options.shard.count}`;
  const reason = merge && files.length === 0 ? "the shards ran no files" : undefined;
  listener({ type: "run-start", files, shard, seed, reason: suite.reason ?? reason });
  const run = options.stress && own.length > 0 ? stress : runFiles;
  const { results, picked, notices } = await run(order, suite, suite.coverage?.env);
  const { immediate = false } = options;
  if (merge && !signal.aborted && !results.some((result) => stopsRun(result, immediate)))
    results.push(...merge.replay(listener, immediate));
  const planned = files.length + (merge?.unrun ?? 0);
  return { results, planned, picked: picked || own.length === 0, notices };
}

/** Runs the files, tells the listener all about it, and says whether the run passed. */
export async function runSuite(suite: Suite): Promise<boolean> {
  const { options, listener, signal, merge, coverage, recorder, split } = suite;
  const start = clock();
  const { results, planned, picked, ...ran } = await runAndReplay(suite);
  const totals = tally(results);
  const complete = results.length === planned && !signal.aborted && (merge?.whole ?? true);
  const selective =
    options.run !== undefined || options.testArguments.some((arg) => /^--run(=|$)/.test(arg));
  const partial = selective || !complete || merge?.partial === true;
  const testFiles = [...(split?.files ?? suite.files), ...(merge?.files ?? [])];
  const measured = complete ? coverage?.measure(testFiles, merge?.coverage ?? []) : undefined;
  const problems = [merge, measured].flatMap((part) => part?.problems ?? []);
  const notices = [merge, ran, measured].flatMap((part) => part?.notices ?? []);
  const interruption = `interrupted by ${signal.reason}`;
  if (signal.aborted && !results.some(({ problem }) => problem?.startsWith(interruption)))
    problems.push(interruption);

  // What follows is about a shard alone, and the merge works out its own.
  const forMerge = [...notices];
  if (measured && (suite.leftOut || options.skip)) forMerge.push(PARTIAL_COVERAGE);
  const selector = options.run === undefined ? "" : `"${options.run}" `;
  const picksNone = selective && complete && totals.files.fail === 0 && !picked;
  const unpicked = picksNone ? [`the selector ${selector}${PICKS_NO_TEST}`] : [];
  if ((options.shard?.count ?? 1) === 1) problems.push(...unpicked);
  else notices.push(...unpicked.map((problem) => `${problem} in this shard`));
  const report = measured && reportCoverage(suite, measured, partial, notices);
  problems.push(...(report?.problems ?? []));
  if (results.length < planned) notices.push(`stopped after ${results.length} of ${planned} files`);
  notices.push(...remember(suite, results, partial));

  const duration = Math.max(clock() - start, merge?.duration ?? 0);
  const summary = {
    fingerprint: split?.fingerprint,
    files: planned,
    partial,
    problems: [...problems, ...unpicked],
    notices: forMerge,
    duration,
    rerun: rerunOptions(options),
  };
  recorder?.finish(summary, measured);
  const ok = totals.files.fail === 0 && problems.length === 0;
  const remarks = { problems: [...new Set(problems)], notices: [...new Set(notices)] };
  listener({ type: "run-end", ok, ...totals, ...remarks, coverage: report?.table, duration });
  return ok;
}
