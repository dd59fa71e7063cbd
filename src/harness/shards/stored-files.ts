// The results of a shard's test files, kept until their turn in the merge.
import type { FileEndEvent, TestEvent } from "../../protocol/events.ts";
import { JsonSpool } from "../../system/spool.ts";

/** One test file, as a shard ran it. */
export interface StoredFile {
  result: FileEndEvent;
  tests?: JsonSpool<TestEvent>;
}

/** Sorts events by file. A file that never ended is left out, as it was from the shard's report. */
export class StoredFiles {
  readonly files: StoredFile[] = [];
  readonly #running = new Map<string, JsonSpool<TestEvent>>();

  add(event: TestEvent | FileEndEvent): void {
    const tests = this.#running.get(event.file) ?? new JsonSpool();
    if (event.type === "test") {
      this.#running.set(event.file, tests);
      tests.add({ ...event, origin: event.file });
    } else {
      this.#running.delete(event.file);
      this.files.push({ result: event, tests });
    }
  }
}
