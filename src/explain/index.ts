// What the runtime loads on the first failure.
export { findCall } from "./call.ts";
export { compareValues } from "./compare.ts";
export { diffLines } from "./diff.ts";
export { endsAwaitingWithTestDone } from "./test-done.ts";
