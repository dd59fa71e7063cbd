// SHIM
export { currentGroup } from "../scope.ts";
