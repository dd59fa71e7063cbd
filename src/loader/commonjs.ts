// The fast path for `require`.

import { isScript } from "../system/file-types.ts";
import { Module } from "../system/node.ts";
import { isLoadingOwn } from "../system/own-files.ts";
import { readModule } from "./read.ts";
import { resolve, UNSURE } from "./resolve.ts";
import { hasModuleSyntax, mayImportDynamically } from "./syntax.ts";
import type { Tsconfig } from "./tsconfig.ts";
import { registerTsx } from "./tsx.ts";

interface LoadingModule {
  filename?: string | null;
  _compile(code: string, file: string): void;
}

/** The parts of Node's CommonJS loader that every transpiler hooks into. */
export const commonjs = Module as unknown as {
  _extensions: Record<string, (module: LoadingModule, file: string) => void>;
  _resolveFilename(request: string, parent?: LoadingModule | null, ...rest: unknown[]): string;
  _load(file: string, parent: null, isMain: boolean): unknown;
};

/** Hooks into `require`, and gives the function that hands it over to tsx. */
export function hookRequire(tsconfig: Tsconfig, compile: (file: string) => string): () => void {
  const { _resolveFilename: nodeResolve, _extensions: extensions } = commonjs;
  const nodeLoad = extensions[".js"] as (typeof extensions)[string];
  let tsx: { resolve: typeof nodeResolve; load: typeof nodeLoad } | undefined;

  // tsx goes beneath these hooks, so that any which the tests have put on top stay in place.
  const handOver = (): NonNullable<typeof tsx> => {
    if (tsx) return tsx;
    const top = { resolve: commonjs._resolveFilename, extensions: { ...extensions } };
    commonjs._resolveFilename = nodeResolve;
    extensions[".js"] = nodeLoad;
    registerTsx("tsx/cjs/api");
    tsx = { resolve: commonjs._resolveFilename, load: extensions[".js"] };
    commonjs._resolveFilename = top.resolve;
    Object.assign(extensions, top.extensions);
    return tsx;
  };

  commonjs._resolveFilename = (request, parent, ...rest) => {
    if (isLoadingOwn()) return nodeResolve.call(Module, request, parent, ...rest);
    const hasPaths = Reflect.get(Object(rest[1]), "paths") !== undefined;
    const target =
      tsx || hasPaths ? UNSURE : resolve(request, parent?.filename ?? undefined, tsconfig);
    try {
      if (target !== UNSURE) return nodeResolve.call(Module, target, parent, ...rest);
    } catch {
      // tsx has more places to look, and words the error.
    }
    return handOver().resolve.call(Module, request, parent, ...rest);
  };

  const sureCode = (file: string): string | undefined => {
    if (file.endsWith(".mjs") || file.endsWith(".mts")) return undefined;
    const { whole, code } = readModule(file, compile);
    return (file.endsWith(".js") ? hasModuleSyntax(code) : mayImportDynamically(code))
      ? undefined
      : whole;
  };

  const load: typeof nodeLoad = (module, file) => {
    if (isLoadingOwn() || (!tsx && !isScript(file))) return nodeLoad(module, file);
    const code = tsx ? undefined : sureCode(file);
    return code === undefined ? handOver().load(module, file) : module._compile(code, file);
  };
  for (const extension of [".js", ".ts", ".tsx", ".jsx"]) extensions[extension] = load;
  Object.defineProperty(extensions, ".mjs", { value: load, writable: true, configurable: true });
  return handOver;
}
