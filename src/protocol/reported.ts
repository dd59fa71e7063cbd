/**
 * A property of an error that has been reported as a failed check, and is still thrown on. Its
 * value is the test that was charged with it.
 */
export const REPORTED = Symbol.for("tapcheck.reported");
