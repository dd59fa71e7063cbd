// What is loaded on the first failure: the runtime's explainer, and the words for other runners.

export { describeAssertion, describeBareAssertion } from "../explain/assertions.ts";
export { findCall } from "../explain/call.ts";
export { copyHints, describeClasses } from "../explain/classes.ts";
export { compareValues } from "../explain/compare.ts";
export { describeCondition } from "../explain/condition.ts";
export { diffLines } from "../explain/diff.ts";
export { encodingNote } from "../explain/encoding.ts";
export * from "../explain/other-runners.ts";
export { printLine } from "../explain/print.ts";
export { errorNotes } from "../explain/thrown.ts";
