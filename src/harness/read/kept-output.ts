// Output kept for the report, in bounded memory.
import { splitLines, visible } from "../../system/text.ts";

/** The most characters kept of one line, and of the start and of the end of one test's output. */
const MAX_NOTE = 16_384;
const KEPT = 128 * 1024;
/** What a line costs beyond its characters, so that a flood of empty ones is bounded too. */
const OVERHEAD = 16;

/** Keeps the first and the last lines that it is given, and says how many lay between. */
export class Notes {
  #head: string[] = [];
  #older: string[] = [];
  #newer: string[] = [];
  #size = 0;
  #full = false;
  #dropped = 0;

  get empty(): boolean {
    return this.#head.length === 0;
  }

  add(line: string): void {
    // A slice would keep the whole long line alive.
    const text =
      line.length > MAX_NOTE ? `${Buffer.from(line.slice(0, MAX_NOTE))}... (line truncated)` : line;
    (this.#full ? this.#newer : this.#head).push(text);
    this.#size += text.length + OVERHEAD;
    if (this.#size < (this.#full ? KEPT / 2 : KEPT)) return;
    this.#dropped += this.#older.length;
    this.#older = this.#newer;
    this.#newer = [];
    this.#size = 0;
    this.#full = true;
  }

  /** Gives the lines, made harmless, and starts afresh. */
  take(): string[] {
    if (this.empty) return [];
    const gap =
      this.#dropped > 0 ? [`... (output truncated: ${this.#dropped} lines left out)`] : [];
    const lines = [...this.#head, ...gap, ...this.#older, ...this.#newer]
      .flatMap(splitLines)
      .map(visible);
    this.#head = [];
    this.#older = [];
    this.#newer = [];
    this.#size = this.#dropped = 0;
    this.#full = false;
    return lines;
  }
}
