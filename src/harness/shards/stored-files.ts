// The results of a shard's test files, kept until their turn in the merge.
import type { FileEndEvent, Listener, TestEvent } from "../../protocol/events.ts";
import { Spool } from "../../system/spool.ts";

/** One test file, as a shard ran it. */
export interface StoredFile {
  result: FileEndEvent;
  /** Tells the listener of the file's tests. It works once. */
  tell(listener: Listener): void;
}

/** Sorts events by file. A file that never ended is left out, as it was from the shard's report. */
export class StoredFiles {
  readonly files: StoredFile[] = [];
  readonly #running = new Map<string, Spool>();

  add(event: TestEvent | FileEndEvent): void {
    const tests = this.#running.get(event.file) ?? new Spool();
    if (event.type === "test") {
      this.#running.set(event.file, tests);
      tests.add(`${JSON.stringify({ ...event, origin: event.file })}\n`);
      return;
    }
    this.#running.delete(event.file);
    const tell: StoredFile["tell"] = (listener) =>
      tests.drain((text) => {
        for (const line of text.trimEnd().split("\n")) listener(JSON.parse(line));
      });
    this.files.push({ result: event, tell });
  }
}
