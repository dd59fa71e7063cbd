// What the loader loads to compile a file that calls `check`.
export { rewriteChecks } from "../loader/rewrite/file.ts";

declare module "../system/parts.ts" {
  interface Parts {
    rewrite: typeof import("./rewrite.ts");
  }
}
