// Runs single files: starts each the right way, reads its output, limits its time and judges it.

import type { FileEndEvent, TestEvent } from "../../protocol/events.ts";
import { parseRecord } from "../../protocol/records.ts";
import { skipAllLine } from "../../protocol/tap-writing.ts";
import { clock } from "../../system/command-output.ts";
import { causeOf } from "../../system/errors.ts";
import { isRecording } from "../../system/file-types.ts";
import { terminalWidth } from "../../system/terminal.ts";
import { DEFAULT_TIMEOUT, type Options } from "../options/table.ts";
import { explainOutcome } from "../other-runners/explain-outcome.ts";
import { type Ending, judge } from "../read/judge.ts";
import { Notes } from "../read/kept-output.ts";
import { LineSplitter } from "../read/lines.ts";
import { type Stream, TapReader } from "../read/reader.ts";
import { parseSkips, SKIP_REASON, type Skips } from "../select/skip.ts";
import { isDebugged, showInspectorLine } from "./debugging.ts";
import { testEnvironment } from "./environment.ts";
import type { LaunchOptions } from "./launch.ts";
import type { Sink, Source } from "./output-source.ts";
import { Starter } from "./starter.ts";
import { supervise } from "./supervise.ts";
import { openTee, type Tee } from "./tee.ts";

/** The options that decide how one file is run and read. */
export type RunnerOptions = LaunchOptions &
  Pick<Options, "skip" | "skipInPackage" | "tee" | "timeout" | "junit" | "shard" | "reporter">;

/** A file's verdict, and what else its stream said. */
export interface FileOutcome {
  result: FileEndEvent;
  stream: Stream;
}

const MAX_NOTICES = 50;

/** Only the report for people suggests `--isolate modules`, and only where no mode was chosen. */
function maySuggestIsolation({ isolate, reporter }: RunnerOptions): boolean {
  return (
    isolate === undefined && (reporter ? reporter === "pretty" : terminalWidth() !== undefined)
  );
}

/** Runs the files of one run. */
export class Runner {
  readonly #options: RunnerOptions;
  readonly #skips: Skips;
  readonly #starter: Starter;
  readonly #debugged: boolean;

  /** `env` is added to every test's environment. */
  constructor(options: RunnerOptions, env: Record<string, string> = {}) {
    // The tests' harness is this one, even if it runs under prove or node:test.
    const {
      HARNESS_ACTIVE: _prove,
      NODE_TEST_CONTEXT: _node,
      ...inherited
    } = testEnvironment(options, maySuggestIsolation(options));
    this.#options = options;
    this.#skips = parseSkips(options);
    this.#starter = new Starter(options, { ...inherited, ...env });
    this.#debugged = isDebugged(options.inspectBrk);
  }

  /** Runs one file to its verdict. */
  async run(
    file: string,
    onTest: (test: TestEvent) => void,
    signal: AbortSignal,
  ): Promise<FileOutcome> {
    const reader = new TapReader(file, onTest);
    const errors = new Notes();
    const notices: string[] = [];
    const onErrorLine = (line: string): void => {
      // The loader speaks on standard error.
      const record = parseRecord(line);
      if (record?.kind === "notice") notices.push(record.text);
      else if (!(this.#debugged && showInspectorLine(file, line))) errors.add(line);
    };
    const lines = {
      stdout: new LineSplitter((line, cut) => reader.line(line, cut)),
      stderr: new LineSplitter(onErrorLine),
    };
    const skipped = this.#skips(file);
    if (skipped !== "all") await this.#starter.prepare(file);
    const start = clock();
    let tee: Tee | undefined;
    let ending: Ending = {};
    const take = (name: keyof Sink) => (bytes: Buffer) => {
      tee?.write(name, bytes);
      lines[name].write(bytes);
    };
    const sink: Sink = { stdout: take("stdout"), stderr: take("stderr") };
    try {
      if (this.#options.tee) tee = openTee(this.#options.tee, file);
      const seconds = this.#debugged
        ? 0
        : (this.#options.timeout ?? (isRecording(file) ? 0 : DEFAULT_TIMEOUT));
      if (skipped === "all") sink.stdout(Buffer.from(skipAllLine(SKIP_REASON)));
      else ending = await supervise(this.#start(file, skipped, sink), seconds, signal);
    } catch (error) {
      ending = { cause: `cannot run it: ${causeOf(error)}` };
    }
    tee?.close();
    lines.stdout.end();
    lines.stderr.end();
    const stream = reader.end();
    stream.notices.push(...notices.slice(0, MAX_NOTICES));
    const result = judge(file, stream, ending, errors.take(), clock() - start);
    return { stream, result: explainOutcome(result, stream, this.#options) };
  }

  /** Ends the shared processes. */
  async close(): Promise<void> {
    await this.#starter.close();
  }

  /** What is to be said of the run as a whole, once its files have ended. */
  get notices(): string[] {
    return this.#starter.notices;
  }

  #start(file: string, skipped: number[], sink: Sink): Source {
    const { junit, shard, reporter = "" } = this.#options;
    const env = {
      TAPCHECK_HARNESS: junit || shard || /^(json|tap1[34])$/.test(reporter) ? "details" : "1",
      ...(skipped.length > 0 && { TAPCHECK_SKIP_NUMBERS: skipped.join(",") }),
    };
    return this.#starter.start(file, env, sink);
  }
}
