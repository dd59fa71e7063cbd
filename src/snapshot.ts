export { check_snapshot } from "./snapshot/check.ts";
