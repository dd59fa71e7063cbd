// What the loader loads when the cache lacks a file.
export {
  compile,
  compileInTurn,
  exportsOf,
  readAsModule,
  startCompiler,
} from "../loader/compile/compile.ts";
export { findMetadataCompiler } from "../loader/compile/decorator-metadata.ts";
