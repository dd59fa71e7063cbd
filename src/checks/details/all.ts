// All that dist/details.cjs offers.

export { describeAssertion, quoteAssertion } from "./assertions.ts";
export { describeClasses } from "./classes.ts";
export { describeCondition } from "./condition.ts";
export { encodingNote } from "./encoding.ts";
export { describeBareAssertion, errorNotes } from "./errors.ts";
