// The report for people: progress, then each failure, then a summary.
import {
  type FileEndEvent,
  type Listener,
  noCounts,
  type RunEndEvent,
  type RunStartEvent,
  type TestEvent,
} from "../protocol/events.ts";
import { clock, print } from "../system/command-output.ts";
import { Spool } from "../system/spool.ts";
import { terminalWidth } from "../system/terminal.ts";
import { oneLine, plural } from "../system/text.ts";
import { colours, gutter, type Shown, sourceReader, viewFailure } from "./failure-view.ts";
import { type Progress, startProgress } from "./progress.ts";
import { type RerunOptions, rerunCommand } from "./rerun.ts";
import { describeCounts, hintOf, leftoverOutput, whyNoFiles } from "./wording.ts";

/** How much to show, and how to run failures again. */
interface PrettyOptions {
  verbose?: boolean;
  quiet?: boolean;
  rerun: RerunOptions;
  /** The user has not chosen how files are isolated, so a faster way may be suggested. */
  suggestIsolateModules?: boolean;
}

/** The most failed tests that are shown in full. */
const MAX_SHOWN = 100;
const SLOWEST = 3;
/** A run that takes fewer milliseconds than this needs no advice. */
const SLOW_RUN = 3000;

const { bold, dim, green, red, yellow } = colours;
const LABELS = {
  pass: green("ok  "),
  fail: bold(red("FAIL")),
  skip: yellow("skip"),
  todo: yellow("todo"),
};

function duration(milliseconds: number): string {
  return milliseconds < 1000
    ? `${Math.round(milliseconds)} ms`
    : `${(milliseconds / 1000).toFixed(1)} s`;
}

/** Suggests `--isolate modules` if importing was most of a slow run. */
export function loadingAdvice(
  results: Pick<FileEndEvent, "duration" | "loading">[],
  elapsed: number,
): string[] {
  const loading = results.reduce((sum, result) => sum + (result.loading ?? 0), 0);
  const share = loading / results.reduce((sum, result) => sum + result.duration, 0);
  if (results.length <= SLOWEST || elapsed < SLOW_RUN || !(share > 0.5)) return [];
  const percent = Math.round(Math.min(share, 1) * 100);
  return [`${percent}% of the time went on importing modules; --isolate modules may be faster`];
}

/** A test in the verbose list. What a failed one has to say comes at the end of the run. */
function testLines({ status, number, description, reason, notes }: TestEvent): string {
  const line = `  ${LABELS[status]} ${number} ${description}`;
  return status === "fail" ? `${line}\n` : `${line}${reason && ` (${reason})`}\n${gutter(notes)}`;
}

/** A file's verdict, with its counts and its time if they fit. */
function fileLine(result: FileEndEvent): string {
  const { status, counts, problem } = result;
  const total = counts.pass + counts.fail + counts.skip + counts.todo;
  const facts = [
    (total > 0 || !problem) && plural(total, "test"),
    counts.fail && `${counts.fail} failed`,
    counts.skip && `${counts.skip} skipped`,
    counts.todo && `${counts.todo} todo`,
    duration(result.duration),
  ];
  const name = oneLine(result.file);
  const tail = ` ${status === "skip" ? (result.reason ?? "") : facts.filter(Boolean).join(", ")}`;
  const fits = `FAIL ${name}${tail}`.length <= (terminalWidth() ?? Infinity);
  return `${LABELS[status]} ${name}${fits ? dim(tail) : ""}\n`;
}

function slowest(results: FileEndEvent[]): string[] {
  if (results.length <= SLOWEST) return [];
  const files = results.toSorted((a, b) => b.duration - a.duration).slice(0, SLOWEST);
  const rows = files.map((it) => `${duration(it.duration).padStart(8)} ${oneLine(it.file)}`);
  return ["slowest:", ...rows].map(dim);
}

/** As in the TAP stream, a fault of a file or of the run counts as a failure. */
function verdict({ ok, tests, files, problems }: RunEndEvent, failed: FileEndEvent[]): string {
  const faults = failed.filter(({ problem }) => problem !== undefined).length + problems.length;
  const { pass, fail, skip } = tests;
  const counts = describeCounts({ pass, fail: fail + faults, skip: skip + files.skip });
  return bold(ok ? green(counts) : red(counts));
}

/** Events of one run in, text for a person on standard output. */
export function prettyReporter(options: PrettyOptions): Listener {
  const { verbose, quiet } = options;
  const sourceOf = sourceReader();
  const results: FileEndEvent[] = [];
  const failures: TestEvent[] = [];
  const running = new Map<string, { since: number; listing: Spool }>();
  const counts = noCounts();
  let start: RunStartEvent;
  let progress: Progress | undefined;

  function describeProgress(): string {
    const [file = "", oldest] = running.entries().next().value ?? [];
    const seconds = Math.floor((clock() - (oldest?.since ?? clock())) / 1000);
    const tests = `${counts.pass} passed${counts.fail > 0 ? `, ${counts.fail} failed` : ""}`;
    return `[${results.length}/${start.files.length}] ${tests}  ${oneLine(file)}${seconds > 1 ? ` ${seconds} s` : ""}${seconds >= 15 ? " (stuck? Ctrl-C shows where)" : ""}`;
  }

  function endFile(result: FileEndEvent): void {
    const { listing } = running.get(result.file) ?? {};
    const log = progress?.log ?? print;
    running.delete(result.file);
    results.push(result);
    if (quiet) return;
    log(fileLine(result));
    listing?.drain(log);
    const output = verbose && result.status !== "fail" ? leftoverOutput(result) : [];
    const aside = [...output, ...result.notices.filter((notice) => !output.includes(notice))];
    if (aside.length > 0) log(gutter(aside));
  }

  function printFailures(result: FileEndEvent): void {
    const show = (title: string, failure: Shown): void => {
      print(`\n${LABELS.fail} ${oneLine(result.file)}: ${bold(title)}\n`);
      print(viewFailure(failure, sourceOf));
    };
    for (const test of failures.filter(({ file }) => file === result.file))
      show(`${test.description} (test ${test.number})`.trim(), test);
    const notes = leftoverOutput({ ...result, hint: undefined });
    if (result.problem !== undefined || notes.length > 0)
      show(result.problem ?? "its other output", { notes, headlines: result.headlines });
    if (result.hint) print(`\n${hintOf(result)}\n`);
  }

  function endRun(run: RunEndEvent): void {
    const failed = results
      .filter(({ status }) => status === "fail")
      .sort((a, b) => (a.file < b.file ? -1 : 1));
    progress?.stop();
    if (run.coverage) print(`\n${run.coverage}`);
    for (const result of failed) printFailures(result);
    if (counts.fail > MAX_SHOWN)
      print(`\n... and ${counts.fail - MAX_SHOWN} more failed tests; --reporter tap shows all\n`);
    for (const problem of run.problems) print(`\n${LABELS.fail} ${oneLine(problem)}\n`);

    const lines = run.notices.map(oneLine);
    if (start.files.length === 0) lines.push(oneLine(whyNoFiles(start)));
    if (!quiet) lines.push(...slowest(results));
    if (!quiet && options.suggestIsolateModules)
      lines.push(...loadingAdvice(results, run.duration));
    if (start.seed !== undefined) lines.push(`shuffled with seed ${start.seed}`);
    const todo = run.tests.todo ? `; ${run.tests.todo} todo` : "";
    lines.push(`${plural(results.length, "file")} in ${duration(run.duration)}${todo}`);
    const rerun = rerunCommand(failed, failures, options.rerun);
    if (rerun) lines.push(`${dim("rerun:")} ${rerun}`);
    print(`${quiet && run.ok ? "" : "\n"}${lines.join("\n")}\n${verdict(run, failed)}\n`);
  }

  return (event) => {
    if (event.type === "run-start") start = event;
    else if (event.type === "file-start") {
      progress ??= startProgress(describeProgress);
      running.set(event.file, { since: clock(), listing: new Spool() });
    } else if (event.type === "test") {
      counts[event.status]++;
      if (event.status === "fail" && counts.fail <= MAX_SHOWN) failures.push(event);
      if (verbose) running.get(event.file)?.listing.add(testLines(event));
    } else if (event.type === "file-end") endFile(event);
    else endRun(event);
  };
}
