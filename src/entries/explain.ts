// What is loaded on the first failure: the runtime's explainer, and the words for other runners.
export { describeAssertion } from "../explain/assertions.ts";
export { quoteCall } from "../explain/call.ts";
export * from "../explain/checks.ts";
export { describeClasses, describeIdentity } from "../explain/classes.ts";
export { compareValues } from "../explain/compare.ts";
export { describeCondition } from "../explain/condition.ts";
export { diffLines } from "../explain/diff.ts";
export * from "../explain/operands.ts";
export * from "../explain/other-runners.ts";
export { printLine } from "../explain/print.ts";
export { describeWrongError, thrownDetails, thrownFailure } from "../explain/thrown.ts";
