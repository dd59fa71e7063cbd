// Runs a node:test or tape file, with tapcheck's code inside it.
import type { OtherRunner } from "../../protocol/other-runners.ts";
import { recordLine } from "../../protocol/records.ts";
import { comment } from "../../protocol/tap-writing.ts";
import { NODE_MAJOR, url } from "../../system/node.ts";
import { ownFile } from "../../system/own-files.ts";
import type { Options } from "../options/table.ts";
import { commandFor } from "../run/launch.ts";
import { fromProcess, type Sink, type Source } from "../run/output-source.ts";
import { toStandardOutput } from "./raw-output.ts";
import { type Sorted, sortOutput } from "./sort-output.ts";

/** The flags that Node needs for the options. `notices` gains one for each that cannot apply. */
function flagsFor(
  runner: OtherRunner,
  { run, update, debug }: Options,
  skipsTests: boolean,
  notices: string[],
): string[] {
  if (debug) notices.push(`--debug does not apply to a ${runner} file`);
  if (runner === "tape") {
    if (run !== undefined) notices.push("--run does not apply to a tape file, so all of it runs");
    if (skipsTests) notices.push("--skip cannot skip single tests of a tape file");
    if (update) notices.push("--update does not apply to a tape file");
    return ["--require", ownFile("tape.cjs")];
  }
  const entry = ownFile("node-test.cjs");
  const flags = ["--require", entry, `--test-reporter=${url.pathToFileURL(entry)}`];
  if (!update) return flags;
  if (NODE_MAJOR < 22)
    notices.push("--update does not apply: node:test has no snapshots before Node 22");
  else if (run !== undefined || skipsTests)
    notices.push(
      "--update does not apply to part of a node:test file, which would lose its other snapshots",
    );
  else flags.push("--test-update-snapshots");
  return flags;
}

/** For the reader: TAP and records. */
function toSink({ stdout }: Sink): Sorted {
  return {
    runner: (line) => stdout(Buffer.from(`${line}\n`)),
    logged: (line) => stdout(Buffer.from(`#@ output ${line}\n`)),
    notice: (text) => stdout(Buffer.from(recordLine("notice", text) + comment(text))),
    unsorted: stdout,
  };
}

/** Starts a file. With no `sink`, its TAP goes to the command's own standard output. */
export function startOtherRunner(
  runner: OtherRunner,
  file: string,
  options: Options,
  env: NodeJS.ProcessEnv,
  sink?: Sink,
): Source {
  const notices: string[] = [];
  const flags = flagsFor(runner, options, "TAPCHECK_SKIP_NUMBERS" in env, notices);
  const [node = "", ...args] = commandFor(file, options);
  const kept = args.filter((arg) => runner === "tape" || arg !== "--test-reporter=tap");
  const sorted = sink ? toSink(sink) : toStandardOutput(file);
  let immediate = options.immediate;
  const onRunnerLine = (line: string): void => {
    if (immediate && /^not ok (?!.* # TODO)/.test(line)) {
      immediate = false;
      sorted.notice(`--immediate cannot stop a ${runner} file part way, so all of it runs`);
    }
    // The version has come first, whenever the runner gets round to its own.
    if (line !== "TAP version 13") sorted.runner(line);
  };
  const sorter = sortOutput({ ...sorted, runner: onRunnerLine }, () => {
    sorted.runner("TAP version 13");
    notices.forEach(sorted.notice);
    sorted.runner(`#@ leaves ${runner}`);
  });
  // Under `node --test`, this variable would replace our reporter.
  const { NODE_TEST_CONTEXT: _context, ...variables } = env;
  if (runner === "tape") variables.TAPCHECK_TAPE_FILE = file;
  const output = { stdout: sorter.write, stderr: sink?.stderr };
  const { ended, stop } = fromProcess([node, ...flags, ...kept], variables, output);
  return { ended: ended.finally(sorter.end), stop };
}
