// The walk of imports, for a test process.
export { ImportGraph } from "../loader/import-graph.ts";

declare module "../system/parts.ts" {
  interface Parts {
    "import-graph": typeof import("./import-graph.ts");
  }
}
