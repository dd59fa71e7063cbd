// Follows nested subtests far enough that a failure among them cannot hide under an `ok`.
import { statusOf, type TestLine } from "../../protocol/tap-reading.ts";

export const MAX_DEPTH = 64;
const INDENT = 4;
const MAX_NAMED = 20;

export class Subtests {
  /** By depth: the names of the failed tests that no parent has answered for yet. */
  #failed: (string[] | undefined)[] = [];

  /** Takes in a nested test line. Returns false if it lies too deep. */
  add(indent: number, line: TestLine): boolean {
    const depth = Math.ceil(indent / INDENT);
    if (depth > MAX_DEPTH) return false;
    const below = this.takeFailures(depth);
    if (statusOf(line, below.length > 0) !== "fail") return true;
    const names =
      below.length > 0 ? below.map((name) => `${line.description} > ${name}`) : [line.description];
    this.#failed[depth] = [...(this.#failed[depth] ?? []), ...names].slice(0, MAX_NAMED);
    return true;
  }

  /** The failures below a test at `depth`, which now answers for them. */
  takeFailures(depth: number): string[] {
    if (this.#failed.length <= depth + 1) return [];
    return this.#failed.splice(depth + 1).flatMap((names) => names ?? []);
  }
}
