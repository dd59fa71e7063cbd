// Starts one of our programs from V8's code cache: `node start.cjs PROGRAM [ARGUMENT...]`, or
// `startProgram`. This file is small, because it alone is compiled anew in every process.
import { compileBundle } from "../loader/code-cache.ts";
import { ownFile } from "../system/own-files.ts";

/** Runs a bundle of ours, and gives its exports. */
export function startProgram(name: string): unknown {
  const loaded = { exports: {} };
  compileBundle(ownFile(`${name}.cjs`))?.(loaded, require);
  return loaded.exports;
}

if (require.main === module) startProgram(process.argv.splice(2, 1)[0] ?? "");
