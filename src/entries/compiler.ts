// What the loader loads when the cache lacks a file.
export { exportsOf } from "../loader/compile/commonjs.ts";
export { compile, compileInTurn, readAsModule, startCompiler } from "../loader/compile/compile.ts";
export { findMetadataCompiler } from "../loader/compile/decorator-metadata.ts";
