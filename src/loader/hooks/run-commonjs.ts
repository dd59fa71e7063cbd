// Runs a CommonJS module's code. Node's own way has no code cache, and compiles again each time.
import { readBytes } from "../../system/files.ts";
import {
  type CommonjsModule,
  isCompilingHooked,
  requireFor,
} from "../../system/internals/commonjs.ts";
import {
  callModule,
  compileBundle,
  compileFunction,
  isCodeCached,
  type ModuleFunction,
} from "../code-cache.ts";
import { needsNode, type Runnable } from "../context.ts";

/** By version of a file's code. A fresh instance needs only another call. */
const functions = new WeakMap<object, ModuleFunction | null>();

const bundles = new Map<string, ModuleFunction | undefined>();

function compile(name: string, runnable: Runnable): ModuleFunction | null {
  try {
    return needsNode(runnable) ? null : compileFunction(name, runnable.code);
  } catch {
    // Node words the error, or knows what to do with a `#!` line.
    return null;
  }
}

/** Runs one of the project's modules, under the name that V8 is to know it by. */
export function runCommonjsModule(module: CommonjsModule, name: string, runnable: Runnable): void {
  const isHooked = isCompilingHooked(module);
  if (!isHooked && !functions.has(runnable.module))
    functions.set(runnable.module, compile(name, runnable));
  const run = !isHooked && functions.get(runnable.module);
  if (run) callModule(run, module, requireFor(module), name);
  else module._compile(runnable.code, name, "commonjs");
}

/** Runs one of tapcheck's bundles. Node must compile the few that call `import()`. */
export function runOwnBundle(module: CommonjsModule, file: string): void {
  if (isCodeCached && !bundles.has(file)) bundles.set(file, compileBundle(file, /\bimport\(/));
  const run = bundles.get(file);
  if (run) callModule(run, module, requireFor(module), file);
  else module._compile(readBytes(file).toString(), file, "commonjs");
}
