export { check_snapshot } from "./snapshot/check.ts";
export { check_inline } from "./snapshot/inline/check.ts";
