// Follows nested subtests far enough that a failure among them cannot hide under an `ok`.
import { statusOf, type TestLine } from "../../protocol/tap-reading.ts";

/** The most levels of subtests that are read. */
export const MAX_DEPTH = 64;
/** The spaces that each level of subtests is indented by. */
export const INDENT = 4;
const MAX_NAMED = 20;

/** The subtests of one stream that no top-level test has ended yet. */
export class Subtests {
  /** By depth: the names of the failed tests that no parent has answered for yet. */
  #failed: (string[] | undefined)[] = [];

  #announced: string | undefined;
  /** The name of the subtest that has begun, and that a top-level test must now end. */
  #open: string | undefined;

  /** Takes in the name from a top-level `# Subtest` comment. */
  announce(name: string): void {
    this.#announced = name;
  }

  /** Ends the named subtest. Gives its name if this description is not of the test that ends it. */
  close(description?: string): string | undefined {
    const name = this.#open;
    this.#open = this.#announced = undefined;
    // Some producers escape the name, and some add to it: `# time=3ms`, for one.
    const start = name?.replaceAll("\\", "").split(" #")[0] ?? "";
    return description?.replaceAll("\\", "").startsWith(start) ? undefined : name;
  }

  /** Takes in a nested test line. Returns false if it lies too deep. */
  add(indent: number, line: TestLine): boolean {
    const depth = Math.ceil(indent / INDENT);
    if (depth > MAX_DEPTH) return false;
    this.#open ??= this.#announced;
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
