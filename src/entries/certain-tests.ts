export { certainTests } from "../explain/certain-tests.ts";

declare module "../system/parts.ts" {
  interface Parts {
    "certain-tests": typeof import("./certain-tests.ts");
  }
}
