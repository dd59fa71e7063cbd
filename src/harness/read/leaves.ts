// Reads the leaf tests that a node:test or tape file tells of beside its TAP.
import { type Counts, noCounts, type TestEvent } from "../../protocol/events.ts";
import { parseTestLine, statusOf } from "../../protocol/tap-reading.ts";
import { Notes } from "./kept-output.ts";
import { RecordReader } from "./records.ts";

/** Takes in the records of one stream's leaves, and adds them up. */
export class LeafReader {
  readonly runner: string;
  readonly counts: Counts = noCounts();
  last: TestEvent | undefined;
  readonly #output = new Notes();
  readonly #records = new RecordReader();
  #running: string | undefined;

  constructor(runner: string) {
    this.runner = runner;
  }

  /** Gives the test that a record completes, if it does. */
  record(kind: string, text: string, file: string): TestEvent | undefined {
    if (kind === "output" || kind === "remark") this.#output.add(text);
    if (kind === "remark") this.#records.comment(text);
    else if (kind === "running") this.#running = text;
    else this.#records.record(kind, text);
    const line = kind === "leaf" ? parseTestLine(text) : undefined;
    if (!line) return undefined;
    const { number = 0, description, reason } = line;
    const [status, notes] = [statusOf(line, false), this.#output.take()];
    this.last = { type: "test", file, number, status, description, reason, notes, only: "reports" };
    this.#records.apply(this.last);
    this.#running = undefined;
    this.counts[status]++;
    return this.last;
  }

  /** What was logged after the last leaf. `finished` says whether the runner got to its plan. */
  leftover(finished: boolean): string[] {
    const notes = this.#output.take();
    if (!finished && this.#running) notes.push(`the last test to start was "${this.#running}"`);
    return notes;
  }
}
