// Runs single files: starts each the right way, reads its output, limits its time and judges it.

import type { FileEndEvent, TestEvent } from "../../protocol/events.ts";
import { skipAllLine } from "../../protocol/tap-writing.ts";
import { clock } from "../../system/command-output.ts";
import { causeOf } from "../../system/errors.ts";
import { isRecording } from "../../system/file-types.ts";
import { DEFAULT_TIMEOUT, type Options } from "../options/table.ts";
import { type Ending, judge } from "../read/judge.ts";
import { Notes } from "../read/kept-output.ts";
import { LineSplitter } from "../read/lines.ts";
import { type Stream, TapReader } from "../read/reader.ts";
import { parseSkips, SKIP_REASON, type Skips } from "../select/skip.ts";
import { canShareProcess, Hosts } from "./hosts.ts";
import { commandFor, type LaunchOptions, settingsVariables, usesFastLoader } from "./launch.ts";
import { fromProcess, fromRecording, type Sink, type Source } from "./output-source.ts";
import { createPrecompiler } from "./precompile.ts";
import { supervise } from "./supervise.ts";
import { openTee, type Tee } from "./tee.ts";

/** The options that decide how one file is run and read. */
export type RunnerOptions = LaunchOptions &
  Pick<Options, "skip" | "skipInPackage" | "isolate" | "tee" | "timeout" | "junit" | "reporter">;

/** A file's verdict, and what else its stream said. */
export interface FileOutcome {
  result: FileEndEvent;
  stream: Stream;
}

export class Runner {
  readonly #options: RunnerOptions;
  readonly #env: NodeJS.ProcessEnv;
  readonly #skips: Skips;
  readonly #hosts: Hosts | undefined;
  readonly #precompile: ((file: string) => Promise<void>) | undefined;

  /** `env` is added to every test's environment. */
  constructor(options: RunnerOptions, env: Record<string, string> = {}) {
    // The tests' harness is this one, even if it runs under prove or node:test.
    const { HARNESS_ACTIVE: _prove, NODE_TEST_CONTEXT: _node, ...inherited } = process.env;
    this.#options = options;
    this.#env = { ...inherited, ...settingsVariables(options), ...env };
    this.#skips = parseSkips(options);
    if (options.exec) return;
    if (options.isolate === "none") this.#hosts = new Hosts(options, this.#env);
    if (usesFastLoader(options))
      this.#precompile = createPrecompiler(Boolean(this.#env.NODE_V8_COVERAGE));
  }

  /** Runs one file to its verdict. */
  async run(
    file: string,
    onTest: (test: TestEvent) => void,
    signal: AbortSignal,
  ): Promise<FileOutcome> {
    const reader = new TapReader(file, onTest);
    const errors = new Notes();
    const lines = {
      stdout: new LineSplitter((line, cut) => reader.line(line, cut)),
      stderr: new LineSplitter((line) => errors.add(line)),
    };
    const skipped = this.#skips(file);
    if (skipped !== "all") await this.#precompile?.(file);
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
      const seconds = this.#options.timeout ?? (isRecording(file) ? 0 : DEFAULT_TIMEOUT);
      if (skipped === "all") sink.stdout(Buffer.from(skipAllLine(SKIP_REASON)));
      else ending = await supervise(this.#start(file, skipped, sink), seconds, signal);
    } catch (error) {
      ending = { cause: `cannot run it: ${causeOf(error)}` };
    }
    tee?.close();
    lines.stdout.end();
    lines.stderr.end();
    const stream = reader.end();
    return { stream, result: judge(file, stream, ending, errors.take(), clock() - start) };
  }

  /** Ends the shared processes. */
  async close(): Promise<void> {
    await this.#hosts?.close();
  }

  #start(file: string, skipped: number[], sink: Sink): Source {
    if (isRecording(file)) return fromRecording(file, sink);
    const { junit, reporter } = this.#options;
    const env = {
      TAPCHECK_HARNESS: junit || reporter === "json" ? "details" : "1",
      ...(skipped.length > 0 && { TAPCHECK_SKIP_NUMBERS: skipped.join(",") }),
    };
    if (this.#hosts && canShareProcess(file)) return this.#hosts.run({ file, env }, sink);
    return fromProcess(commandFor(file, this.#options), { ...this.#env, ...env }, sink);
  }
}
