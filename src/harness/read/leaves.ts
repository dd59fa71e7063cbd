// Reads the leaf tests that a node:test or tape file tells of beside its TAP.
import { type Counts, noCounts, type TestEvent } from "../../protocol/events.ts";
import type { Leaf } from "../../protocol/other-runners.ts";
import { oneLine, visible } from "../../system/text.ts";
import { Notes } from "./kept-output.ts";

/** What a file's leaves add up to. */
export interface LeafTotals {
  runner: string;
  counts: Counts;
  /** What was logged after the last leaf. */
  notes: string[];
  last?: { number: number; description: string };
}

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

/** Takes in the records of one stream's leaves. */
export class LeafReader {
  readonly #file: string;
  readonly #runner: string;
  readonly #counts = noCounts();
  readonly #output = new Notes();
  #last: Leaf | undefined;
  #running: string | undefined;

  constructor(file: string, runner: string) {
    this.#file = file;
    this.#runner = runner;
  }

  /** Gives the test that a record completes, if it does. */
  record(kind: string, text: string): TestEvent | undefined {
    if (kind === "output" || kind === "remark") this.#output.add(text);
    if (kind === "running") this.#running = text;
    const leaf = kind === "leaf" ? parseLeaf(text) : undefined;
    if (!leaf) return undefined;
    this.#running = undefined;
    this.#last = leaf;
    this.#counts[leaf.status]++;
    return {
      type: "test",
      file: this.#file,
      ...leaf,
      notes: [...this.#output.take(), ...leaf.notes],
      only: "reports",
      ...(leaf.status === "fail" && {
        headlines: [{ note: leaf.reason, location: leaf.location }],
      }),
    };
  }

  /** `finished` says whether the runner got as far as its plan. */
  end(finished: boolean): LeafTotals {
    const notes = this.#output.take();
    if (!finished && this.#running) notes.push(`the last test to start was "${this.#running}"`);
    return { runner: this.#runner, counts: this.#counts, notes, last: this.#last };
  }
}
