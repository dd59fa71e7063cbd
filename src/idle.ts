export { describeHandles, onIdle } from "./runtime/idle.ts";
