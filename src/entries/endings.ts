// What the runtime loads when a program stands still, or it or a test ends in a doubtful way.
export { describeHandles, onIdle } from "../runtime/guards/idle.ts";
export { describeHang, hintsForUnchecked } from "../runtime/guards/outlook.ts";
