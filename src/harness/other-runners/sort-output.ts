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
  /** What the user must know of an option. */
  notice(text: string): void;
  /** All the output of a file that imports a runner, but never lets it print. */
  unsorted(bytes: Buffer): void;
}

/** Takes a process's standard output. `start` is called before any line is passed on. */
export function sortOutput(sorted: Sorted, start: () => void): Pick<LineSplitter, "write" | "end"> {
  let held: Buffer[] | undefined = [];
  let heldBytes = 0;
  let blank = false;
  const lines = new LineSplitter((line) => {
    const isRunners = line.startsWith(FRAME);
    // The runner ends any unfinished line before its own, so the last blank line may be its doing.
    if (blank && !isRunners) sorted.logged("");
    blank = line === "";
    if (isRunners) sorted.runner(line.slice(FRAME.length));
    else if (!blank) sorted.logged(line);
  }, "utf-8");
  return {
    write(bytes) {
      if (!held) return lines.write(bytes);
      // A frame may have been cut in two.
      const recent = Buffer.concat([...held.slice(-1), bytes]);
      held.push(bytes);
      heldBytes += bytes.length;
      if (heldBytes <= MAX_HELD && !recent.includes(FRAME)) return;
      start();
      lines.write(Buffer.concat(held));
      held = undefined;
    },
    end: () => (held ? sorted.unsorted(Buffer.concat(held)) : lines.end()),
  };
}
