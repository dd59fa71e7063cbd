// Runs one file: starts it, reads its output, limits its time and judges it.

import type { FileEndEvent, Listener } from "../../protocol/events.ts";
import { parseRecord } from "../../protocol/records.ts";
import { skipAllLine } from "../../protocol/tap-writing.ts";
import { clock } from "../../system/command-output.ts";
import { causeOf } from "../../system/errors.ts";
import type { Options } from "../options/table.ts";
import { explainOutcome } from "../other-runners/explain-outcome.ts";
import { type Ending, judge } from "../read/judge.ts";
import { Notes } from "../read/kept-output.ts";
import { LineSplitter } from "../read/lines.ts";
import { MAX_NOTICES, TapReader } from "../read/reader.ts";
import { SKIP_REASON } from "../select/skip.ts";
import { isDebugged, showInspectorLine } from "./debugging.ts";
import type { Sink } from "./output-source.ts";
import type { Starter } from "./starter.ts";
import { supervise, timeLimit } from "./supervise.ts";
import { openTee, type Tee } from "./tee.ts";

/** How files are to run, who is to hear of them, and what stops them. */
export interface Run {
  options: Options;
  listener: Listener;
  signal: AbortSignal;
}

/** Tells the listener of a file's tests. Gives its verdict, and whether the selector picked a test. */
export async function runFile(
  file: string,
  skipped: "all" | number[],
  starter: Starter,
  { options, listener, signal }: Run,
): Promise<{ result: FileEndEvent; picked: boolean }> {
  const reader = new TapReader(file, listener);
  const errors = new Notes();
  const notices: string[] = [];
  const debugged = isDebugged(options);
  const lines = {
    stdout: new LineSplitter((line, cut) => reader.line(line, cut)),
    stderr: new LineSplitter((line) => {
      // The loader speaks on standard error.
      const record = parseRecord(line);
      if (record?.kind === "notice") notices.push(record.text);
      else if (!(debugged && showInspectorLine(file, line))) errors.add(line);
    }),
  };
  if (skipped !== "all") await starter.prepare(file);
  const start = clock();
  let tee: Tee | undefined;
  let ending: Ending = {};
  const take = (name: keyof Sink) => (bytes: Buffer) => {
    tee?.[name](bytes);
    lines[name].write(bytes);
  };
  const sink: Sink = { stdout: take("stdout"), stderr: take("stderr") };
  try {
    if (options.tee) tee = openTee(options.tee, file);
    if (skipped === "all") sink.stdout(Buffer.from(skipAllLine(SKIP_REASON)));
    else
      ending = await supervise(
        starter.start(file, skipped, sink),
        timeLimit(file, options),
        signal,
      );
  } catch (error) {
    ending = { cause: `cannot run it: ${causeOf(error)}` };
  }
  tee?.close();
  lines.stdout.end();
  lines.stderr.end();
  const stream = reader.end();
  stream.notices.push(...notices.slice(0, MAX_NOTICES));
  const result = judge(file, stream, ending, errors.take(), clock() - start);
  return { result: explainOutcome(result, stream, options), picked: stream.picked === true };
}
