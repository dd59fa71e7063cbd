// Follows nested subtests far enough that a failure among them cannot hide under an `ok`.
import { statusOf, type TestLine } from "../../protocol/tap-reading.ts";

/** The spaces that each level of subtests is indented by. */
export const INDENT = 4;
const MAX_DEPTH = 64;
const MAX_NAMED = 20;

/** Follows the subtests of one stream that no top-level test has ended yet. */
export function followSubtests(fault: (error: string) => void) {
  /** By depth: the names of the failed tests that no parent has answered for yet. */
  const failed: (string[] | undefined)[] = [];
  let announced: string | undefined;
  /** The name of the subtest that has begun, and that a top-level test must now end. */
  let open: string | undefined;

  /** The failures below a test at `depth`, which now answers for them. */
  const takeFailures = (depth: number): string[] =>
    failed.length > depth + 1 ? failed.splice(depth + 1).flatMap((names) => names ?? []) : [];

  return {
    /** Takes in the name from a top-level `# Subtest` comment. */
    announce(name: string): void {
      announced = name;
    },

    /** Takes in a nested test line. */
    add(depth: number, line: TestLine): void {
      if (depth > MAX_DEPTH) return void fault(`subtests are nested more than ${MAX_DEPTH} deep`);
      open ??= announced;
      const below = takeFailures(depth).map((name) => `${line.description} > ${name}`);
      if (statusOf(line, below.length > 0) !== "fail") return;
      const names = below.length > 0 ? below : [line.description];
      failed[depth] = [...(failed[depth] ?? []), ...names].slice(0, MAX_NAMED);
    },

    /** Ends them at a top-level test, or else at the end of the stream, and gives their failures. */
    close(test?: TestLine): string[] {
      const failures = takeFailures(0);
      if (!test && failures.length > 0) fault(`the subtest "${failures[0]}" failed`);
      // Some producers escape the name, and some add to it: `# time=3ms`, for one.
      const start = open?.replaceAll("\\", "").split(" #")[0];
      if (start !== undefined && !test?.description.replaceAll("\\", "").startsWith(start))
        fault(`the subtest "${open}" is not ended by a test of that name`);
      open = announced = undefined;
      return failures;
    },
  };
}
