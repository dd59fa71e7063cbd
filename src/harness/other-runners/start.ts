// Runs a node:test or tape file, with tapcheck's code inside it.
import type { OtherRunner } from "../../protocol/other-runners.ts";
import { recordLine } from "../../protocol/records.ts";
import { comment } from "../../protocol/tap-writing.ts";
import { warn } from "../../system/command-output.ts";
import { startChild } from "../run/child.ts";
import { commandFor, type LaunchOptions } from "../run/launch.ts";
import type { Sink, Source } from "../run/output-source.ts";
import { translateOptions } from "./options.ts";
import { toStandardOutput } from "./raw-output.ts";
import { OutputSorter, type Sorted } from "./sort-output.ts";

/** For the reader: TAP and records. */
function toSink({ stdout }: Sink): Sorted {
  return {
    runner: (line) => stdout(Buffer.from(`${line}\n`)),
    logged: (line) => stdout(Buffer.from(`#@ output ${line}\n`)),
    unsorted: stdout,
  };
}

/** Starts a file. With no `sink`, its TAP goes to the command's own standard output. */
export function startOtherRunner(
  runner: OtherRunner,
  file: string,
  options: LaunchOptions,
  env: NodeJS.ProcessEnv,
  sink?: Sink,
): Source {
  const { flags, notices } = translateOptions(runner, options, "TAPCHECK_SKIP_NUMBERS" in env);
  const [node = "", ...args] = commandFor(file, options);
  const replaced = (arg: string): boolean =>
    runner === "node:test" && arg === "--test-reporter=tap";
  const command = [node, ...flags, ...args.filter((arg) => !replaced(arg))];
  const sorted = sink ? toSink(sink) : toStandardOutput();
  const tell = (notice: string): void => {
    if (sink) sink.stdout(Buffer.from(recordLine("notice", notice) + comment(notice)));
    else warn(`${file}: ${notice}`);
  };
  let immediate = options.immediate;
  const sorter = new OutputSorter({
    ...sorted,
    runner(line) {
      if (immediate && /^not ok (?!.* # TODO)/.test(line)) {
        immediate = false;
        tell(`--immediate cannot stop a ${runner} file part way, so all of it runs`);
      }
      sorted.runner(line);
      for (const notice of notices.splice(0)) tell(notice);
    },
  });
  // Under `node --test`, this variable would replace our reporter.
  const { NODE_TEST_CONTEXT: _context, ...variables } = env;
  if (runner === "tape") variables.TAPCHECK_TAPE_FILE = file;
  const others = sink ? "pipe" : "inherit";
  const child = startChild(command, variables, [sink ? "ignore" : "inherit", "pipe", others]);
  child.process.stdout?.on("data", (bytes) => sorter.write(bytes));
  if (sink) child.process.stderr?.on("data", sink.stderr);
  return { stop: child.stop, ended: child.ended.finally(() => sorter.end()) };
}
