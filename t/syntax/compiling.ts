// The compiler, in this process.
import path from "node:path";
import { compile } from "../../src/loader/compile/compile.ts";
import { edited } from "../../src/loader/compile/edit.ts";
import { readScript } from "../../src/loader/compile/script.ts";
import { rewriteChecks } from "../../src/loader/rewrite/file.ts";

/** Compiles a source as if it were the file of this name, under these tsconfig options. */
export function compiled(name, text, { format = "module", converted = false, ...options } = {}) {
  const file = path.resolve(import.meta.dirname, name);
  const settings = { options, withDecorators: options };
  return compile({ file, source: Buffer.from(text), format, converted, settings });
}

/** Code with only its checks rewritten, or undefined if it has none to rewrite. */
export function rewritten(output, source) {
  const script = readScript(output, source, "a.js");
  const edits = rewriteChecks(script);
  return edits.length > 0 ? edited(script, edits) : undefined;
}
