// What tapcheck's code inside a node:test or tape process tells the command.

/** The runners whose files get a report by leaf test. */
export type OtherRunner = "node:test" | "tape";

/** Starts each line that the runner printed. Any other line is something that a test logged. */
export const FRAME = "\x1etapcheck ";

/** Joins the names on a test's path. */
export const PATH_SEPARATOR = " > ";

/** A property of `process` where the program is a node:test or tape file. */
export const OTHER_RUNNER = Symbol.for("tapcheck.other-runner");
