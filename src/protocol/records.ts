// The `#@` lines, in which a test file tells `tapcheck` what TAP cannot. None changes a verdict.
import { oneLine, visible } from "../system/text.ts";
import type { Location } from "./events.ts";

/** Starts a record. Users' comments start with "# ", so none of theirs can. */
const MARK = "#@ ";

/** A record's kind, and what its text is. */
export type RecordKind =
  /** The selector has picked a test. */
  | "picked"
  /** Text to show even when all tests pass. */
  | "notice"
  /** The milliseconds that the file spent importing the project's modules. */
  | "loaded"
  /** Of the next result: its milliseconds, a space, and the `path:line` of its declaration. */
  | "test"
  /** Of the next result: the `Group`s that hold it, as JSON. */
  | "groups"
  /** The next comment starts this `Failure` of the next test. Version 0.2 gives only `path:line`. */
  | "failure"
  /** The same, for a failure of the file itself. */
  | "fault"
  /** The next result is no test, but stands for the file's faults. */
  | "faults"
  /** The next result is of a test that the end of the program cut short. */
  | "unfinished"
  /** The name of another runner. From here on, the TAP lines are not what reports show. */
  | "leaves"
  /** What `--run` needs to pick the next leaf. */
  | "selector"
  /** The result line of a leaf. */
  | "leaf"
  /** A line that one of its tests logged. */
  | "output"
  /** A line for the next leaf's notes, which the TAP has as a comment already. */
  | "remark"
  /** The name of its test that has just started. */
  | "running";

/** Under this key, an error that has no frame of the user's may hold its `path:line`. */
export const PLACE: unique symbol = Symbol.for("tapcheck.place");

/** One record, as a line. */
export function recordLine(kind: RecordKind, text = ""): string {
  return `${MARK}${kind}${text && ` ${oneLine(text)}`}\n`;
}

/** JSON in plain ASCII, which survives any shell's redirection, and with no `#` for CI to obey. */
export function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[^ -~]|#/g,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Reads a line, if it is a record. A later release may write kinds that this one does not know. */
export function parseRecord(line: string): { kind: RecordKind; text: string } | undefined {
  if (!line.startsWith(MARK)) return undefined;
  const space = line.indexOf(" ", MARK.length);
  const kind = line.slice(MARK.length, space === -1 ? undefined : space) as RecordKind;
  return { kind, text: space === -1 ? "" : visible(line.slice(space + 1)) };
}

/** Reads `path:line`, with or without a column. */
export function parseLocation(text: string): Location | undefined {
  const [, file, line] = /^(.+?):(\d+)(?::\d+)?$/.exec(text) ?? [];
  return file ? { file, line: Number(line) } : undefined;
}
