// One flat TAP stream, with the same bytes however many files ran at a time.

import {
  addCounts,
  type FileEndEvent,
  type Listener,
  noCounts,
  type RunEndEvent,
  type RunStartEvent,
  stopsRun,
} from "../protocol/events.ts";
import {
  bailLine,
  comment,
  planLine,
  resultLine,
  type Status,
  skipAllLine,
} from "../protocol/tap-writing.ts";
import { asFlatStream } from "../protocol/views.ts";
import { print } from "../system/command-output.ts";
import { Spool } from "../system/spool.ts";
import { describeCounts, leftoverOutput, whyNoFiles } from "./wording.ts";

/** The lines of a file that waits for its turn carry this number until then. */
const UNNUMBERED = /^((?:not )?ok) 0\b/gm;

function comments(lines: string[]): string {
  return lines.length === 0 ? "" : comment(`${lines.join("\n")}\n`);
}

/** Events in, TAP on standard output. */
export function tapReporter({
  immediate = false,
  quiet,
}: {
  immediate?: boolean;
  quiet?: boolean;
}): Listener {
  const waiting = new Map<string, Spool>();
  const results = new Map<string, FileEndEvent>();
  const tests = noCounts();
  const totals = { pass: 0, fail: 0, skip: 0 };
  let start: RunStartEvent = { type: "run-start", files: [] };
  let turn = 0;
  let count = 0;
  let last: FileEndEvent | undefined;

  const write = (
    file: string,
    notes: string[],
    status: Status,
    text: string,
    reason?: string,
  ): void => {
    if (last) return;
    const shown = comments(quiet && status !== "fail" ? [] : notes);
    if (file === start.files[turn]) {
      print(shown + resultLine(status, ++count, text, reason));
      return;
    }
    const spool = waiting.get(file) ?? new Spool();
    waiting.set(file, spool);
    spool.add(shown + resultLine(status, 0, text, reason));
  };

  const printEnd = (result: FileEndEvent): void => {
    const { file, problem, status } = result;
    if (!quiet || status === "fail") print(comments(leftoverOutput(result)));
    if (problem !== undefined) print(resultLine("fail", ++count, `${file}: ${problem}`));
    if (status === "skip") print(resultLine("skip", ++count, file, result.reason));
    addCounts(tests, result.counts);
    tests.fail += Number(problem !== undefined);
    tests.skip += Number(status === "skip");
    totals[status]++;
    if (stopsRun(result, immediate)) last = result;
  };

  /** At the end of the run, files that never ran are passed over. */
  const advance = (runIsOver: boolean): void => {
    for (; turn < start.files.length && !last; turn++) {
      const file = start.files[turn] as string;
      const result = results.get(file);
      if (result || !runIsOver) {
        waiting
          .get(file)
          ?.drain((text) => print(text.replace(UNNUMBERED, (_, word) => `${word} ${++count}`)));
      }
      results.delete(file);
      if (result) printEnd(result);
      else if (!runIsOver) return;
    }
  };

  const finish = ({ problems, notices }: RunEndEvent): void => {
    advance(true);
    if (last?.bail !== undefined) {
      print(bailLine(`${last.file}${last.bail && `: ${last.bail}`}`));
      return;
    }
    for (const problem of problems) print(resultLine("fail", ++count, problem));
    tests.fail += problems.length;
    if (count === 0) print(skipAllLine(start.reason ?? whyNoFiles(start.shard !== undefined)));
    else print(planLine(count));
    // How many files got to run before a stop depends on -j.
    const shown = notices.filter((notice) => !notice.startsWith("stopped"));
    print(
      comments([...shown, `files: ${describeCounts(totals)}`, `tests: ${describeCounts(tests)}`]),
    );
  };

  return asFlatStream((event) => {
    if (event.type === "test") {
      const { file, description, status } = event;
      write(
        file,
        event.notes,
        status,
        description ? `${file}: ${description}` : file,
        event.reason,
      );
    } else if (event.type === "file-end") {
      results.set(event.file, event);
      advance(false);
    } else if (event.type === "run-start") {
      start = event;
      if (event.shard) print(comment(`tapcheck shard ${event.shard}`));
      if (event.seed !== undefined) print(comment(`shuffled with seed ${event.seed}`));
    } else if (event.type === "run-end") {
      finish(event);
    }
  });
}
