// What tapcheck's code inside a node:test or tape process tells the command.
import type { TestEvent } from "./events.ts";

/** The runners whose files get a report by leaf test. */
export type OtherRunner = "node:test" | "tape";

/** Starts each line that the runner printed. Any other line is something that a test logged. */
export const FRAME = "\x1etapcheck ";

/** Joins the names on a test's path. */
export const PATH_SEPARATOR = " > ";

/** A test with no tests inside it, an assertion of tape's, or a parent's failure of its own. */
export type Leaf = Pick<
  TestEvent,
  "number" | "status" | "description" | "reason" | "notes" | "duration" | "location" | "selector"
>;
