// What tapcheck's code inside a node:test or tape process tells the command.
import type { TestEvent } from "./events.ts";

/** The runners whose files get a report by leaf test. */
export type OtherRunner = "node:test" | "tape";

/** Starts each line that the runner printed. Any other line is something that a test logged. */
export const FRAME = "\x1etapcheck ";

/** Joins the names on a test's path. */
export const PATH_SEPARATOR = " > ";

/** The kinds of `#@` record that only these files have, and what their text is. */
export type LeafRecordKind =
  /** The runner's name. From here on, the TAP lines are not what reports show. */
  | "runner"
  /** A `Leaf`, as JSON. */
  | "leaf"
  /** A line that a test logged. */
  | "output"
  /** A line for the next leaf's notes, which the TAP has as a comment already. */
  | "remark"
  /** The name of the test that has just started. */
  | "running";

/** A test with no tests inside it, an assertion of tape's, or a parent's failure of its own. */
export type Leaf = Pick<
  TestEvent,
  | "number"
  | "status"
  | "description"
  | "reason"
  | "notes"
  | "duration"
  | "location"
  | "selector"
  | "groups"
>;

/** The line of a leaf's record. */
export function leafRecord(leaf: Leaf): string {
  return `#@ leaf ${JSON.stringify(leaf)}\n`;
}
