// Node's modules, fetched without `import`: importing one as an ES module runs all of its lazy
// getters, which costs more than loading the whole runtime.
export const fs: typeof import("node:fs") = process.getBuiltinModule("node:fs");
export const path: typeof import("node:path") = process.getBuiltinModule("node:path");
export const url: typeof import("node:url") = process.getBuiltinModule("node:url");
export const util: typeof import("node:util") = process.getBuiltinModule("node:util");
export const Module: typeof import("node:module") = process.getBuiltinModule("node:module");
