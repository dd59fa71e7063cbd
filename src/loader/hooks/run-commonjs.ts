// Runs a CommonJS module's code. Node's own way has no code cache, and compiles again each time.
import { Module } from "../../system/node.ts";
import { callModule, compileFunction, type ModuleFunction, needsNode } from "../code-cache.ts";
import type { CommonjsModule } from "./require.ts";

const internal = Module as unknown as {
  prototype: CommonjsModule;
  wrap: unknown;
  wrapper: string[];
  _cache: unknown;
  _extensions: unknown;
  _resolveFilename(request: string, parent: unknown, isMain: false, options: unknown): string;
  _resolveLookupPaths(request: string, parent: unknown): string[] | null;
};
const original = {
  compile: internal.prototype._compile,
  wrap: internal.wrap,
  wrapper: String(internal.wrapper),
};

/** By whatever stands for one version of a file's code. A fresh instance needs only another call. */
const functions = new WeakMap<object, ModuleFunction | null>();

function requireFor(module: CommonjsModule): unknown {
  const require = (request: string): unknown => module.require(request);
  const resolve = (request: string, options?: unknown): string =>
    internal._resolveFilename(request, module, false, options);
  resolve.paths = (request: string): string[] | null =>
    internal._resolveLookupPaths(request, module);
  return Object.assign(require, {
    resolve,
    main: Reflect.get(process, "mainModule"),
    extensions: internal._extensions,
    cache: internal._cache,
  });
}

function compile(file: string, code: string): ModuleFunction | null {
  try {
    return needsNode(code) ? null : compileFunction(file, code);
  } catch {
    // Node words the error, or knows what to do with a `#!` line.
    return null;
  }
}

/** `version` is the same object for as long as the code is the same. */
export function runCommonjsCode(
  module: CommonjsModule,
  file: string,
  code: string,
  version: object,
): void {
  // Tools such as pirates and rewire expect to see the code on its way.
  const isHooked =
    module._compile !== original.compile ||
    internal.wrap !== original.wrap ||
    String(internal.wrapper) !== original.wrapper;
  if (!isHooked && !functions.has(version)) functions.set(version, compile(file, code));
  const run = !isHooked && functions.get(version);
  if (run) callModule(run, module, requireFor(module), file);
  else module._compile(code, file, "commonjs");
}
