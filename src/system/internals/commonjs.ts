// The private parts of Node's CommonJS loader, which every transpiler hooks into.
import { Module } from "../node.ts";

/** A module of that loader. */
export interface CommonjsModule {
  id: string;
  filename?: string | null;
  exports: unknown;
  loaded: boolean;
  require(request: string): unknown;
  _compile(code: string, file: string, format?: string): void;
}

/** The loader. */
export const commonjs = Module as unknown as {
  prototype: CommonjsModule;
  wrap: unknown;
  wrapper: string[];
  _cache: Record<string, CommonjsModule | undefined>;
  _extensions: Record<string, (module: CommonjsModule, file: string) => void>;
  _resolveFilename(request: string, parent?: CommonjsModule | null, ...rest: unknown[]): string;
  _resolveLookupPaths(request: string, parent: CommonjsModule): string[] | null;
  _load(request: string, parent: CommonjsModule | null | undefined, ...rest: unknown[]): unknown;
};

const { wrap, prototype } = commonjs;
const [opening, closing] = commonjs.wrapper;

/** Node's own way to run a module's code, whatever has replaced it since. */
export const compileByNode: CommonjsModule["_compile"] = prototype._compile;

/** Whether a tool such as pirates or rewire expects to see a module's code on its way. */
export function isCompilingHooked(module: CommonjsModule): boolean {
  const { wrapper } = commonjs;
  if (module._compile !== compileByNode || commonjs.wrap !== wrap) return true;
  return wrapper[0] !== opening || wrapper[1] !== closing;
}

/** The `require` that Node would give a module. */
export function requireFor(module: CommonjsModule): unknown {
  const require = (request: string): unknown => module.require(request);
  const resolve = (request: string, options?: unknown): string =>
    commonjs._resolveFilename(request, module, false, options);
  resolve.paths = (request: string): string[] | null =>
    commonjs._resolveLookupPaths(request, module);
  require.resolve = resolve;
  require.main = Reflect.get(process, "mainModule");
  require.extensions = commonjs._extensions;
  require.cache = commonjs._cache;
  return require;
}
