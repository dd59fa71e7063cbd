// What the three TAP formats share: which results a run has, their order, and how the stream ends.
import type { FileEndEvent, Listener, TestEvent } from "../protocol/events.ts";
import { bailLine, comment, planLine, skipAllLine } from "../protocol/tap-writing.ts";
import { print } from "../system/command-output.ts";
import { inFileOrder } from "./file-order.ts";
import { leftoverOutput, whyNoFiles } from "./wording.ts";

/** A test, or what stands for a skipped file or for a fault. A fault of the run has no file. */
export type Result = Pick<TestEvent, "status" | "description" | "notes"> & Partial<TestEvent>;

/** How one format writes the parts of a stream. */
export interface TapFormat {
  version?: 13 | 14;
  result(result: Result): void;
  /** Lines that belong to no result. */
  remark(lines: string[], file?: string): void;
  fileEnd?(end: FileEndEvent): void;
  /** Writes the plan for its results at the top level, and the run's notices before or after it. */
  finish(planFor: (count: number) => string, notices: string[]): void;
}

/** The options that decide what a stream holds. */
export interface TapOptions {
  immediate?: boolean;
  quiet?: boolean;
  /** The stream is one file's own, so that its lines need not name the file. */
  raw?: boolean;
}

/** Lines as comments. */
export function comments(lines: string[]): string {
  return lines.length === 0 ? "" : comment(`${lines.join("\n")}\n`);
}

/** `file: description`, or as much of that as there is. */
export function flatName({ file, description }: Result): string {
  return file && description ? `${file}: ${description}` : (file ?? description);
}

/** Events in, TAP on standard output. */
export function tapStream(format: TapFormat, { immediate, quiet, raw }: TapOptions): Listener {
  let whyEmpty = "";
  let bail: string | undefined;

  const endFile = (end: FileEndEvent): void => {
    const { file, problem, status, reason = "" } = end;
    const notes = quiet && status !== "fail" ? [] : leftoverOutput(end);
    const location = end.headlines?.find((headline) => headline.location)?.location;
    if (raw) whyEmpty = reason;
    if (problem !== undefined)
      format.result({ file, status: "fail", description: problem, notes, location });
    else if (status === "skip" && !raw)
      format.result({ file, status, description: "", reason, notes });
    else format.remark(notes, file);
    format.fileEnd?.(end);
    if (end.bail !== undefined) bail = `${file}${end.bail && `: ${end.bail}`}`;
  };

  return inFileOrder((event) => {
    if (event.type === "test") {
      format.result(quiet && event.status !== "fail" ? { ...event, notes: [] } : event);
    } else if (event.type === "file-end") endFile(event);
    else if (event.type === "run-start") {
      whyEmpty = event.files.length > 0 ? "no tests" : whyNoFiles(event);
      if (format.version) print(`TAP version ${format.version}\n`);
      if (event.shard) print(comment(`tapcheck shard ${event.shard}`));
      if (event.seed !== undefined) format.remark([`shuffled with seed ${event.seed}`]);
    } else if (event.type === "run-end") {
      if (bail !== undefined) return print(bailLine(bail));
      for (const description of event.problems)
        format.result({ status: "fail", description, notes: [] });
      // How many files got to run before a stop depends on -j.
      const notices = event.notices.filter((notice) => !notice.startsWith("stopped"));
      format.finish((count) => (count === 0 ? skipAllLine(whyEmpty) : planLine(count)), notices);
    }
  }, immediate === true);
}
