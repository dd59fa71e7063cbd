// What concerns a file as a whole: its comments, its own faults, its plan, and stopping early.
import { type Failure, failureText } from "../protocol/failure.ts";
import { asciiJson, type RecordKind, recordLine } from "../protocol/records.ts";
import { bailLine, comment, planLine, resultLine, skipAllLine } from "../protocol/tap-writing.ts";
import { splitLines } from "../system/text.ts";
import { currentFile, observers, type Test } from "./records.ts";
import { cutShort, echo, print, write } from "./stream.ts";

/** Tells `tapcheck` what TAP cannot say, if that is who reads the stream. */
export function tell(test: Test | undefined, kind: RecordKind, text?: string): void {
  if (currentFile().settings.supervised) print(test?.turn, recordLine(kind, text));
}

/** Prints a diagnostic with a test, or else after all tests declared so far. */
export function note(test: Test | undefined, text: string): void {
  const comments = comment(text);
  if (test && test.phase !== "ended" && test.file.settings.commentsHidden)
    test.turn.echo += comments;
  print(test?.turn, comments);
}

/** Prints a diagnostic that `tapcheck` is to show even when all tests pass. */
export function notice(test: Test | undefined, text: string): void {
  note(test, text);
  tell(test, "notice", text);
}

/** Prints a failure, after the record that tells `tapcheck` of it. Gives its text. */
export function printFailure(test: Test | undefined, failure: Failure): string {
  const text = failureText(failure);
  tell(test, test && test.kind !== "teardown" ? "failure" : "fault", asciiJson(failure));
  note(test, text);
  return text;
}

/** Fails the file. The failure gets a `not ok` line of its own at the end of the stream. */
export function failFile(failure: Failure): void {
  const file = currentFile();
  const text = printFailure(undefined, failure);
  echo(comment(text));
  file.failed = true;
  file.faults.push(splitLines(text)[0]?.replace(/^BUG: /, "") ?? "");
  for (const observer of observers) observer.faulted?.(file);
  if (file.closed) printFaults();
}

/** Puts the file's own failures on a test line, so that the TAP is red without the exit status. */
function printFaults(): void {
  const file = currentFile();
  const [first, ...others] = file.faults.splice(0);
  if (first === undefined || file.stopped === "bail") return;
  const more = others.length > 0 ? ` (and ${others.length} more)` : "";
  const record = file.settings.supervised ? recordLine("faults") : "";
  write(record + resultLine("fail", ++file.declared, first + more));
}

/** Prints the plan ahead of the tests. If it cannot, says what is wrong with the call. */
export function printPlan(count: number): string | undefined {
  const file = currentFile();
  if (file.stopped) return undefined;
  if (!Number.isSafeInteger(count) || count < 1) return "needs a count of 1 or more";
  if (file.plan !== undefined || file.done) return "comes after a plan";
  if (file.declared > 0) return "comes after the first test";
  file.plan = count;
  write(planLine(count));
  return undefined;
}

/** Ends a file whose tests have all run: checks their number, and prints the plan if that is due. */
export function closeFile(): void {
  const file = currentFile();
  if (file.closed) return;
  const { selector, supervised } = file.settings;
  const ran = file.declared;
  for (const observer of observers) observer.finishing?.(file);
  if (ran === 0 && !file.failed) failFile({ message: "BUG: the file has no tests" });
  // `tapcheck` judges a selector over all files.
  if (selector !== undefined && file.picked === 0 && !supervised && !file.failed) {
    failFile({ message: `the selector ${JSON.stringify(selector)} picks no test` });
  }
  if (file.plan !== undefined && file.plan !== ran && !file.stopped) {
    // The plan and the lines disagree, so the TAP is red already.
    const text = `BUG: planned ${file.plan} tests but ran ${ran}`;
    note(undefined, text);
    echo(comment(text));
    file.failed = true;
  }
  closeWithoutPlan();
  if (file.plan === undefined) write(planLine(file.declared));
}

/** Ends a file that was cut short. With no plan, every TAP harness takes it for failed. */
export function closeWithoutPlan(): void {
  printFaults();
  currentFile().closed = true;
}

/** Prints `Bail out!`, which fails the file and stops the whole run. */
export function bail(reason: string): void {
  const file = currentFile();
  if (file.stopped === "bail") return;
  cutShort();
  write(bailLine(reason));
  file.stopped = "bail";
  file.failed = file.closed = true;
  for (const observer of observers) observer.faulted?.(file);
}

/** Skips the whole file. After the first test or the plan it is too late, and this bails out. */
export function skipAll(reason: string): void {
  const file = currentFile();
  if (file.stopped === "skip") return;
  if (file.declared > 0 || file.plan !== undefined || file.failed || file.closed) {
    bail(reason);
    return;
  }
  write(skipAllLine(reason));
  file.stopped = "skip";
  file.closed = true;
}

/** The file's exit status so far. */
export function exitStatus(): 0 | 1 {
  return currentFile().failed ? 1 : 0;
}
