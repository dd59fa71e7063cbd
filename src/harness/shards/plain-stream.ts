// Finds the test files in a shard's TAP lines. That is all there is to go by when the stream has no
// records: version 0.1 wrote it, or it was cut short.
import { type FileEndEvent, noCounts, type TestEvent } from "../../protocol/events.ts";

/** How the line starts that stands for a fault of a whole file. */
const FAULT =
  /^(exited with status \d|killed by SIG|timed out after|interrupted by SIG|cannot (run|start) |no output$|no plan$|no tests and no plan$|planned \d+ tests but)/;

/** Takes the tests of a flat stream, and gives them back to their files. */
export class PlainStream {
  /** The faults of the shard's run, which belong to no file. */
  readonly problems: string[] = [];
  #current: FileEndEvent | undefined;
  #number = 0;
  readonly #store: (event: TestEvent | FileEndEvent) => void;

  constructor(store: (event: TestEvent | FileEndEvent) => void) {
    this.#store = store;
  }

  add(test: TestEvent): void {
    const { status, notes } = test;
    const [, named = test.description] = /^(.+?): /.exec(test.description) ?? [];
    const file = test.origin ?? named;
    const description = test.description.slice(file.length + 2);
    if (status === "fail" && !test.origin && description === "") {
      this.problems.push(test.description);
      return;
    }
    const result = this.#resultOf(file);
    if (status === "fail") result.status = "fail";
    if (status === "fail" && FAULT.test(description)) {
      Object.assign(result, { problem: description, notes, headlines: test.headlines });
    } else if (status === "skip" && description === "" && this.#number === 0) {
      Object.assign(result, { status, reason: test.reason, notes });
    } else {
      if (result.status === "skip") Object.assign(result, { status: "pass", reason: undefined });
      result.counts[status]++;
      this.#store({ ...test, file, description, number: ++this.#number, selectable: false });
    }
  }

  /** `notes` are the comments after the last test. */
  end(notes: string[]): void {
    this.#current?.notes.push(...notes.filter((note) => !/^(files|tests): \d+ passed/.test(note)));
    if (this.#current) this.#store(this.#current);
  }

  #resultOf(file: string): FileEndEvent {
    if (this.#current?.file === file) return this.#current;
    this.end([]);
    this.#number = 0;
    this.#current = {
      type: "file-end",
      file,
      status: "pass",
      counts: noCounts(),
      notes: [],
      stderr: [],
      notices: [],
      duration: 0,
    };
    return this.#current;
  }
}
