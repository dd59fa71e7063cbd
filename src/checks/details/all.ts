// All that dist/details.cjs offers.
export { describeCondition } from "./condition.ts";
export { encodingNote } from "./encoding.ts";
