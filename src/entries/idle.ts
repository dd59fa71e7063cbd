export { describeHandles, onIdle } from "../runtime/idle.ts";

declare module "../system/parts.ts" {
  interface Parts {
    idle: typeof import("./idle.ts");
  }
}
