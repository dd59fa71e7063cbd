// Runs a CommonJS module's code. Node's own way has no code cache, and compiles again each time.
import { unlessThrown } from "../../system/attempt.ts";
import {
  type CommonjsModule,
  isCompilingHooked,
  requireFor,
} from "../../system/internals/commonjs.ts";
import { ensure, remembering } from "../../system/maps.ts";
import { readBytes } from "../../system/real-fs.ts";
import {
  compileBundle,
  compileFunction,
  isCodeCached,
  type ModuleFunction,
} from "../code-cache.ts";
import { type Module, needsNode } from "../project-files.ts";

/** By version of a file's code. A fresh instance needs only another call. */
const functions = new WeakMap<Module, ModuleFunction | undefined>();

/** Node must compile the few that call `import()`. */
const bundleOf = remembering((file: string) => isCodeCached && compileBundle(file, /\bimport\(/));

/** Runs one of the project's modules, under the name that V8 is to know it by. */
export function runCommonjsModule(module: CommonjsModule, name: string, loaded: Module): void {
  // If it throws, Node words the error, or knows what to do with a `#!` line.
  const compile = () => unlessThrown(() => compileFunction(loaded));
  const run =
    !needsNode(loaded) && !isCompilingHooked(module) && ensure(functions, loaded, compile);
  if (run) run(module, requireFor(module));
  else module._compile(loaded.code, name, "commonjs");
}

/** Runs one of tapcheck's bundles. */
export function runOwnBundle(module: CommonjsModule, file: string): void {
  const run = bundleOf(file);
  if (run) run(module, requireFor(module));
  else module._compile(readBytes(file).toString(), file, "commonjs");
}
