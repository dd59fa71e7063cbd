// Reads the leaf tests that a node:test or tape file tells of beside its TAP.
import { type Counts, noCounts, type TestEvent } from "../../protocol/events.ts";
import type { Leaf } from "../../protocol/other-runners.ts";
import { oneLine, visible } from "../../system/text.ts";
import { Notes } from "./kept-output.ts";
import { RecordReader } from "./records.ts";

/** Gives undefined for a record that is damaged, as one in a recording may be. */
function parseLeaf(text: string): Leaf | undefined {
  try {
    const { number, status, description, reason, notes, duration, location, selector }: Leaf =
      JSON.parse(text);
    if (!Object.hasOwn(noCounts(), status) || !Number.isInteger(number)) return undefined;
    return {
      number,
      status,
      description: oneLine(description.trim()),
      reason: visible(reason.trim()),
      notes: notes.map((note) => visible(note.trimEnd())),
      duration: duration === undefined ? undefined : Number(duration) || 0,
      location: location && {
        file: visible(location.file.trim()),
        line: Number(location.line) || 1,
      },
      selector: selector && oneLine(selector.trim()),
    };
  } catch {
    return undefined;
  }
}

/** Takes in the records of one stream's leaves, and adds them up. */
export class LeafReader {
  readonly runner: string;
  readonly counts: Counts = noCounts();
  /** What was logged after the last leaf, once the stream has ended. */
  notes: string[] = [];
  last: Leaf | undefined;
  readonly #output = new Notes();
  readonly #records = new RecordReader();
  #running: string | undefined;

  constructor(runner: string) {
    this.runner = runner;
  }

  /** Gives the test that a record completes, if it does. */
  record(kind: string, text: string, file: string): TestEvent | undefined {
    if (kind === "output" || kind === "remark") this.#output.add(text);
    else if (kind === "running") this.#running = text;
    else this.#records.record(kind, text);
    const leaf = kind === "leaf" ? parseLeaf(text) : undefined;
    if (!leaf) return undefined;
    this.#running = undefined;
    this.last = leaf;
    this.counts[leaf.status]++;
    const notes = [...this.#output.take(), ...leaf.notes];
    const test: TestEvent = { type: "test", file, ...leaf, notes, only: "reports" };
    if (leaf.status === "fail") test.headlines = [{ note: leaf.reason, location: leaf.location }];
    this.#records.comment(leaf.reason);
    this.#records.apply(test);
    return test;
  }

  /** `finished` says whether the runner got as far as its plan. */
  end(finished: boolean): void {
    this.notes = this.#output.take();
    if (!finished && this.#running)
      this.notes.push(`the last test to start was "${this.#running}"`);
  }
}
