// Tells the lines that a runner printed from those that its tests logged.
import { FRAME } from "../../protocol/other-runners.ts";
import { LineSplitter } from "../read/lines.ts";

/** The most bytes that are kept while it is not known whether the runner will start. */
const MAX_HELD = 16 * 2 ** 20;

/** Where each kind of output goes. */
export interface Sorted {
  /** A line of the runner's TAP, or a record. */
  runner(line: string): void;
  /** A line that a test logged. */
  logged(line: string): void;
  /** All the output of a file that imports a runner, but never lets it print. */
  unsorted(bytes: Buffer): void;
}

/** Takes a process's standard output. */
export class OutputSorter {
  readonly #sorted: Sorted;
  readonly #lines = new LineSplitter((line) => this.#line(line), "utf8");
  /** The output so far, until the runner's first line. */
  #held: Buffer[] | undefined = [];
  #heldBytes = 0;
  /** What was logged before that line, which has to come first. */
  #early: string[] = [];
  #blank = false;

  constructor(sorted: Sorted) {
    this.#sorted = sorted;
  }

  write(bytes: Buffer): void {
    this.#held?.push(bytes);
    this.#heldBytes += bytes.length;
    this.#lines.write(bytes);
    if (this.#heldBytes > MAX_HELD) this.#stopHolding();
  }

  end(): void {
    this.#lines.end();
    for (const bytes of this.#held ?? []) this.#sorted.unsorted(bytes);
  }

  #line(line: string): void {
    if (line.startsWith(FRAME)) {
      this.#blank = false;
      this.#sorted.runner(line.slice(FRAME.length));
      this.#stopHolding();
      return;
    }
    // The runner ends any unfinished line before its own, so the last blank line may be its doing.
    if (this.#blank) this.#log("");
    this.#blank = line === "";
    if (!this.#blank) this.#log(line);
  }

  #log(line: string): void {
    if (this.#held) this.#early.push(line);
    else this.#sorted.logged(line);
  }

  #stopHolding(): void {
    this.#held = undefined;
    for (const line of this.#early.splice(0)) this.#sorted.logged(line);
  }
}
