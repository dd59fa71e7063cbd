// Output kept for the report, in bounded memory.
import type { TestEvent } from "../../protocol/events.ts";
import { splitLines, visible } from "../../system/text.ts";

/** The most characters kept of one line, and of the start and of the end of one test's output. */
const MAX_NOTE = 16_384;
const KEPT = 128 * 1024;
/** What a line costs beyond its characters, so that a flood of empty ones is bounded too. */
const OVERHEAD = 16;
/** The most characters of passing tests' output that one file may put in the report. */
const MAX_PASSING_OUTPUT = 16 * 2 ** 20;

/** Keeps the first and the last lines that it is given, and says how many lay between. */
export class Notes {
  /** The first block of lines, and at most two later ones of half its size. */
  #blocks: string[][] = [[]];
  #size = 0;
  #dropped = 0;

  add(line: string): void {
    // A slice would keep the whole long line alive.
    const text =
      line.length > MAX_NOTE ? `${Buffer.from(line.slice(0, MAX_NOTE))}... (line truncated)` : line;
    const blocks = this.#blocks;
    blocks.at(-1)?.push(text);
    this.#size += text.length + OVERHEAD;
    if (this.#size < (blocks.length === 1 ? KEPT : KEPT / 2)) return;
    if (blocks.length === 3) this.#dropped += blocks.splice(1, 1).flat().length;
    blocks.push([]);
    this.#size = 0;
  }

  /** Gives the lines, made harmless, and starts afresh. */
  take(): string[] {
    const blocks = this.#blocks;
    if (blocks[0]?.length === 0) return [];
    if (this.#dropped > 0)
      blocks[0]?.push(`... (output truncated: ${this.#dropped} lines left out)`);
    this.#blocks = [[]];
    this.#size = this.#dropped = 0;
    return blocks.flat().flatMap(splitLines).map(visible);
  }
}

/** Passes on the tests of one file. Those that do not fail keep their notes only while there is room. */
export function boundingNotes(onTest: (test: TestEvent) => void): typeof onTest {
  let room = MAX_PASSING_OUTPUT;
  return (test) => {
    if (test.status !== "fail" && room < 0) test.notes = [];
    else if (test.status !== "fail") {
      for (const note of test.notes) room -= note.length + 1;
      if (room < 0)
        test.notes.push("... (output truncated: no more is kept of this file's passing tests)");
    }
    onTest(test);
  };
}
