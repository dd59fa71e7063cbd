// Phrases that several reports share.
import type {
  Counts,
  Event,
  FileEndEvent,
  Location,
  RunStartEvent,
  TestEvent,
} from "../protocol/events.ts";
import { withoutInternals } from "./crash-output.ts";

/** A failed test, or a fault of a file or of the run. The last has an empty `file`. */
export interface NamedFailure {
  file: string;
  title: string;
  lines: string[];
  place?: Partial<Location>;
}

/** `3 passed, 1 failed`, and the skips and todos if there are any. */
export function describeCounts({ pass, fail, skip, todo }: Partial<Counts>): string {
  return `${pass} passed, ${fail} failed${skip ? `, ${skip} skipped` : ""}${todo ? `, ${todo} todo` : ""}`;
}

/** Why a run that was not refused has no files. */
export function whyNoFiles({ reason, shard }: RunStartEvent): string {
  return reason ?? (shard ? "this shard has no files" : "no file failed last time");
}

/** The line that a failed file's hint makes, if it has one. */
export function hintOf({ hint }: FileEndEvent): string[] {
  return hint ? [`   hint: ${hint}`] : [];
}

/** What is to be shown of a file that belongs to none of its tests. */
export function leftoverOutput(result: FileEndEvent): string[] {
  return [...result.notes, ...withoutInternals(result.stderr), ...hintOf(result)];
}

/** The reason for a skip or todo. git's format gives a skip's in a comment. */
export function reasonOf({ reason, notes }: { reason?: string; notes: string[] }): string {
  return reason || (notes.find((note) => note.startsWith("skipping test - "))?.slice(16) ?? "");
}

/** A test's file, and its name in there. In a shard's stream on standard input, the line has both. */
export function identify(test: TestEvent): { file: string; name: string } {
  const file = test.origin ?? test.file;
  const name = file === test.file ? test.description : test.description.slice(file.length + 2);
  return { file, name: name || `test ${test.number}` };
}

/** The failures that an event tells of. */
export function failuresIn(event: Event): NamedFailure[] {
  if (event.type === "test" && event.status === "fail") {
    const { file, name } = identify(event);
    // What the test logged before it failed must not push the failure out of a short message.
    const lines = event.notes.slice(Math.max(0, event.notes.indexOf(event.reason)));
    return [{ file, title: `${file}: ${name}`, lines, place: event.location ?? { file } }];
  }
  if (event.type === "file-end" && event.problem !== undefined) {
    const { file, problem } = event;
    const lines = [problem, ...leftoverOutput(event)];
    return [{ file, title: `${file}: ${problem}`, lines, place: { file } }];
  }
  const problems = event.type === "run-end" ? event.problems : [];
  return problems.map((title) => ({ file: "", title, lines: [] }));
}
