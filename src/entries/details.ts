// What a check loads when it has failed.
export * from "../checks/details/all.ts";

declare module "../system/parts.ts" {
  interface Parts {
    details: typeof import("./details.ts");
  }
}
