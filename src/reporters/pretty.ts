// The report for people: progress, then each failure, then a summary.
import picocolors from "picocolors";
import type { FileEndEvent, Listener, RunEndEvent, TestEvent } from "../protocol/events.ts";
import { clock, print } from "../system/command-output.ts";
import { Spool } from "../system/spool.ts";
import { terminalWidth, wantsColour } from "../system/terminal.ts";
import { oneLine } from "../system/text.ts";
import { forgetSources, gutter, type Shown, viewFailure } from "./failure-view.ts";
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

function duration(milliseconds: number): string {
  return milliseconds < 1000
    ? `${Math.round(milliseconds)} ms`
    : `${(milliseconds / 1000).toFixed(1)} s`;
}

function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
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

class Pretty {
  readonly #options: PrettyOptions;
  readonly #colours = picocolors.createColors(wantsColour());
  readonly #results: FileEndEvent[] = [];
  readonly #failures: TestEvent[] = [];
  readonly #running = new Map<string, { since: number; listing: Spool }>();
  #progress: Progress | undefined;
  #files = 0;
  #seed: number | undefined;
  #whyNoFiles = "";
  #passed = 0;
  #failed = 0;

  constructor(options: PrettyOptions) {
    this.#options = options;
  }

  readonly listener: Listener = (event) => {
    if (event.type === "run-start") {
      forgetSources();
      this.#files = event.files.length;
      this.#seed = event.seed;
      this.#whyNoFiles = whyNoFiles(event);
    } else if (event.type === "file-start") {
      this.#progress ??= startProgress(() => this.#describeProgress());
      this.#running.set(event.file, { since: clock(), listing: new Spool() });
    } else if (event.type === "test") this.#test(event);
    else if (event.type === "file-end") this.#fileEnd(event);
    else this.#runEnd(event);
  };

  #describeProgress(): string {
    const [file = "", oldest] = this.#running.entries().next().value ?? [];
    const seconds = Math.floor((clock() - (oldest?.since ?? clock())) / 1000);
    const counts = `${this.#passed} passed${this.#failed > 0 ? `, ${this.#failed} failed` : ""}`;
    return `[${this.#results.length}/${this.#files}] ${counts}  ${oneLine(file)}${seconds > 1 ? ` ${seconds} s` : ""}${seconds >= 15 ? " (stuck? Ctrl-C shows where)" : ""}`;
  }

  #label(status: TestEvent["status"]): string {
    const { green, red, yellow, bold } = this.#colours;
    if (status === "fail") return bold(red("FAIL"));
    return status === "pass" ? green("ok  ") : yellow(status);
  }

  #test(test: TestEvent): void {
    if (test.status === "pass") this.#passed++;
    if (test.status === "fail" && this.#failed++ < MAX_SHOWN) this.#failures.push(test);
    if (!this.#options.verbose) return;
    const failed = test.status === "fail";
    const reason = test.reason && !failed ? ` (${test.reason})` : "";
    const notes = gutter(failed ? [] : test.notes, this.#colours);
    this.#running
      .get(test.file)
      ?.listing.add(
        `  ${this.#label(test.status)} ${test.number} ${test.description}${reason}\n${notes}`,
      );
  }

  #fileEnd(result: FileEndEvent): void {
    const { file, status, counts, problem } = result;
    const { listing } = this.#running.get(file) ?? {};
    const log = this.#progress?.log ?? print;
    this.#running.delete(file);
    this.#results.push(result);
    if (this.#options.quiet) return;
    const total = counts.pass + counts.fail + counts.skip + counts.todo;
    const parts = [
      counts.fail && `${counts.fail} failed`,
      counts.skip && `${counts.skip} skipped`,
      counts.todo && `${counts.todo} todo`,
    ];
    const facts =
      status === "skip"
        ? [result.reason]
        : [total || !problem ? plural(total, "test") : "", ...parts, duration(result.duration)];
    const line = `${oneLine(file)} ${facts.filter(Boolean).join(", ")}`;
    const fits = line.length + "FAIL ".length <= (terminalWidth() ?? Infinity);
    const tail = fits ? this.#colours.dim(line.slice(oneLine(file).length)) : "";
    log(`${this.#label(status)} ${oneLine(file)}${tail}\n`);
    listing?.drain(log);
    const output = this.#options.verbose && status !== "fail" ? leftoverOutput(result) : [];
    const aside = [...output, ...result.notices.filter((notice) => !output.includes(notice))];
    if (aside.length > 0) log(gutter(aside, this.#colours));
  }

  #printFailures(result: FileEndEvent): void {
    const show = (title: string, failure: Shown): void => {
      print(`\n${this.#label("fail")} ${oneLine(result.file)}: ${this.#colours.bold(title)}\n`);
      print(viewFailure(failure, this.#colours));
    };
    for (const test of this.#failures.filter(({ file }) => file === result.file))
      show(`${test.description} (test ${test.number})`.trim(), test);
    const notes = leftoverOutput({ ...result, hint: undefined });
    if (result.problem !== undefined || notes.length > 0)
      show(result.problem ?? "its other output", { notes, headlines: result.headlines });
    if (result.hint) print(`\n${hintOf(result)}\n`);
  }

  #rerun(failed: FileEndEvent[]): string | undefined {
    const selectors = ({ file, counts, problem }: FileEndEvent): string[] => {
      const tests = this.#failures.filter((test) => test.file === file);
      const selectable = tests.every((test) => test.selectable || test.selector);
      return problem === undefined && tests.length === counts.fail && selectable
        ? [...new Set(tests.map((test) => test.selector ?? String(test.number)))]
        : [];
    };
    return rerunCommand(
      new Map(failed.map((result) => [result.file, selectors(result)])),
      this.#options.rerun,
    );
  }

  #runEnd(run: RunEndEvent): void {
    const { dim, green, red, bold } = this.#colours;
    const failed = this.#results
      .filter(({ status }) => status === "fail")
      .sort((a, b) => (a.file < b.file ? -1 : 1));
    this.#progress?.stop();
    if (run.coverage) print(`\n${run.coverage}`);
    for (const result of failed) this.#printFailures(result);
    if (this.#failed > MAX_SHOWN)
      print(`\n... and ${this.#failed - MAX_SHOWN} more failed tests; --reporter tap shows all\n`);
    for (const problem of run.problems) print(`\n${this.#label("fail")} ${oneLine(problem)}\n`);

    const lines = run.notices.map(oneLine);
    if (this.#files === 0) lines.push(oneLine(this.#whyNoFiles));
    if (this.#results.length > SLOWEST && !this.#options.quiet) {
      const slowest = this.#results.toSorted((a, b) => b.duration - a.duration).slice(0, SLOWEST);
      const rows = slowest.map((it) => `${duration(it.duration).padStart(8)} ${oneLine(it.file)}`);
      lines.push(...["slowest:", ...rows].map(dim));
    }
    if (this.#options.suggestIsolateModules && !this.#options.quiet)
      lines.push(...loadingAdvice(this.#results, run.duration));
    if (this.#seed !== undefined) lines.push(`shuffled with seed ${this.#seed}`);
    lines.push(
      `${plural(this.#results.length, "file")} in ${duration(run.duration)}${run.tests.todo ? `; ${run.tests.todo} todo` : ""}`,
    );
    const rerun = this.#rerun(failed);
    if (rerun) lines.push(`${dim("rerun:")} ${rerun}`);
    // As in the TAP stream, a fault of a file or of the run counts as a failure.
    const faults =
      failed.filter(({ problem }) => problem !== undefined).length + run.problems.length;
    const { pass, fail, skip } = run.tests;
    const counts = describeCounts({ pass, fail: fail + faults, skip: skip + run.files.skip });
    lines.push(bold(run.ok ? green(counts) : red(counts)));
    print(`${this.#options.quiet && run.ok ? "" : "\n"}${lines.join("\n")}\n`);
  }
}

/** Events in, text for a person on standard output. */
export function prettyReporter(options: PrettyOptions): Listener {
  return new Pretty(options).listener;
}
