// SHIM
export { describeThrown } from "./failures.ts";
