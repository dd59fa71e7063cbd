// Node's modules, fetched without `import`: importing one as an ES module runs all of its lazy
// getters, which costs more than loading the whole runtime.

/** node:fs. */
export const fs: typeof import("node:fs") = process.getBuiltinModule("node:fs");
/** node:path. */
export const path: typeof import("node:path") = process.getBuiltinModule("node:path");
/** node:url. */
export const url: typeof import("node:url") = process.getBuiltinModule("node:url");
/** node:util. */
export const util: typeof import("node:util") = process.getBuiltinModule("node:util");
/** node:module. */
export const Module: typeof import("node:module") = process.getBuiltinModule("node:module");

/** The first number of this Node's version. */
export const NODE_MAJOR: number = Number.parseInt(process.versions.node, 10);

/** A specifier with "node:" before it, if it names one of Node's modules. */
export function fullName(specifier: string): string {
  return Module.isBuiltin(specifier) ? specifier.replace(/^(node:)?/, "node:") : specifier;
}
