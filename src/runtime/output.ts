// Puts text on the stream in declaration order: only the oldest unprinted test writes directly.

import { type RecordKind, recordLine } from "../protocol/records.ts";
import { comment, resultLine, type Status } from "../protocol/tap-writing.ts";
import { oneLine } from "../system/text.ts";
import { BROKEN_PIPE, writeFully } from "../system/write.ts";
import { locate } from "./location.ts";
import { Result, state, type Test } from "./state.ts";

const STATUSES: Status[] = ["fail", "pass", "todo", "fail", "skip"];

/**
 * Writes to standard output. Text is whole lines, except that captured output may leave a comment
 * open; a NUL, which no other text holds, then stands for the "# " of the piece that continues it.
 */
export function write(text: string): void {
  let bytes = text;
  if (state.midLine || text.includes("\0")) {
    bytes = "";
    for (const piece of text.split(/(?=\0)|(?<=\n)/)) {
      if (piece.startsWith("\0")) bytes += (state.midLine ? "" : "# ") + piece.slice(1);
      else bytes += (state.midLine ? "\n" : "") + piece;
      state.midLine = !piece.endsWith("\n");
    }
  }
  if (!writeFully(state.real.writeSync, 1, bytes)) state.real.exit(BROKEN_PIPE);
}

/** Shows text on standard error when prove would hide it. */
export function echo(text: string): void {
  if (state.file.settings.commentsHidden) writeFully(state.real.writeSync, 2, text);
}

/** Writes text with the test that it belongs to, or else after all tests declared so far. */
export function emit(test: Test | undefined, text: string): void {
  const { first, last } = state.file;
  if (text === "") return;
  if (!first || !last || (test === first && test.phase !== "ended")) write(text);
  else if (test && test.phase !== "ended") test.held += text;
  else last.trailing += text;
}

/** A record for `tapcheck`, or nothing if that is not who reads the stream. */
export function record(kind: RecordKind, text?: string): string {
  return state.file.settings.supervised ? recordLine(kind, text) : "";
}

/** Prints a diagnostic, after the record that says what it is, if it has one. */
export function note(test: Test | undefined, text: string, before = ""): void {
  const comments = comment(text);
  if (test && state.file.settings.commentsHidden) test.diagnostics += comments;
  emit(test, before + comments);
}

/** Prints a diagnostic that `tapcheck` is to show even when all tests pass. */
export function notice(test: Test | undefined, text: string): void {
  note(test, text);
  emit(test, record("notice", text));
}

/** Prints what the tested code wrote, which need not be whole lines. */
export function capture(test: Test | undefined, text: string): void {
  if (text === "") return;
  const comments = comment(text);
  const ended = /[\n\r\u2028\u2029]$/.test(text);
  if (ended && !state.midLine && !state.file.first?.next) emit(test, comments);
  else emit(test, `\0${comments.slice(2, ended ? undefined : -1)}`);
}

/** Gives a new test its place in the output. */
export function enqueue(test: Test): void {
  const { file } = test;
  if (file.last) file.last.next = test;
  else file.first = test;
  file.last = test;
}

function printResult(test: Test): void {
  const { settings } = test.file;
  const status = STATUSES[test.result] ?? "fail";
  let line = resultLine(status, test.number, test.description);
  if (settings.details) {
    const duration = (test.endedAt - test.startedAt).toFixed(3);
    line = record("test", `${duration} ${test.site ? locate(test.site) : ""}`) + line;
  }
  write(line);
  if (test.result === Result.fail && settings.commentsHidden) {
    echo(comment(`failed test ${test.number} - ${oneLine(test.description)}`) + test.diagnostics);
  }
}

/** Prints the tests at the front of the queue that have ended. */
export function flush(): void {
  const { file } = state;
  while (file.first?.phase === "ended") {
    const test: Test = file.first;
    file.first = test.next;
    if (!file.first) file.last = undefined;
    test.next = undefined;
    if (test.kind !== "teardown" && file.stopped !== "bail") printResult(test);
    else if (test.result === Result.fail) echo(test.diagnostics);
    const waiting = test.trailing + (file.first?.held ?? "");
    if (file.first) file.first.held = "";
    if (waiting !== "") write(waiting);
  }
}

/** Prints all waiting diagnostics at once, for a stream that is about to end early. */
export function releaseHeld(): void {
  for (let test = state.file.first; test; test = test.next) {
    const waiting = test.held + test.trailing;
    test.held = test.trailing = "";
    if (waiting !== "") write(waiting);
  }
}
