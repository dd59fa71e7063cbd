// The private parts of Node's CommonJS loader, which every transpiler hooks into.
import { Module, path, util } from "../node.ts";

/** A module of that loader. */
export interface CommonjsModule {
  id: string;
  filename?: string | null;
  exports: unknown;
  loaded: boolean;
  children?: CommonjsModule[];
  load(file: string): void;
  require(request: string): unknown;
  _compile(code: string, file: string, format?: string): void;
}

/** The module that asks for another. The program has none. */
export type Parent = CommonjsModule | null | undefined;

/** The loader. */
export const commonjs = Module as unknown as {
  new (id: string, parent?: Parent): CommonjsModule;
  prototype: CommonjsModule;
  _nodeModulePaths(directory: string): string[];
  wrap: unknown;
  wrapper: string[];
  _cache: Record<string, CommonjsModule | undefined>;
  _extensions: Record<string, (module: CommonjsModule, file: string) => void>;
  _resolveFilename(request: string, parent?: Parent, ...rest: unknown[]): string;
  _resolveLookupPaths(request: string, parent: CommonjsModule): string[] | null;
  _load(request: string, parent: Parent, ...rest: unknown[]): unknown;
};

const { wrap, prototype, _load: loadByNode } = commonjs;
const [opening, closing] = commonjs.wrapper;

/** Node's own way to run a module's code, whatever has replaced it since. */
export const compileByNode: CommonjsModule["_compile"] = prototype._compile;

/** Whether a tool such as pirates or rewire expects to see a module's code on its way. */
export function isCompilingHooked(module: CommonjsModule): boolean {
  const { wrapper } = commonjs;
  if (module._compile !== compileByNode || commonjs.wrap !== wrap) return true;
  return wrapper[0] !== opening || wrapper[1] !== closing;
}

/** Node works out anew, for each module, where the packages for its directory may lie. */
export function rememberPackagePaths(): void {
  const { _nodeModulePaths: byNode } = commonjs;
  const known = new Map<string, string[]>();
  commonjs._nodeModulePaths = (directory) => {
    const paths = known.get(directory) ?? byNode(directory);
    if (path.isAbsolute(directory)) known.set(directory, paths);
    return paths.slice();
  };
}

/** The prototype that Node gives the exports of a module that it meets in a cycle. */
function cycleProxy(): unknown {
  const file = process.execPath;
  const loading = new commonjs(file);
  commonjs._cache[file] = loading;
  loadByNode.call(Module, file, null);
  delete commonjs._cache[file];
  return Object.getPrototypeOf(loading.exports);
}

/** What `_load` does with a file that is not loading already. From Node 22 it also makes several URLs for each call. */
export function loadFound(file: string, parent?: Parent): unknown {
  const cached = commonjs._cache[file];
  const siblings = parent?.children ?? [];
  if (cached && !siblings.includes(cached)) siblings.push(cached);
  if (cached) return cached.exports;
  const module = new commonjs(file, parent);
  commonjs._cache[file] = module;
  try {
    module.load(file);
  } finally {
    if (!module.loaded) delete commonjs._cache[file];
    if (!module.loaded && parent) parent.children = siblings.filter((child) => child !== module);
  }
  // If Node met the module in a cycle, it has put a proxy there that warns of missing names.
  const above = Object.getPrototypeOf(module.exports ?? 0);
  if (util.types.isProxy(above) && above === cycleProxy())
    Object.setPrototypeOf(module.exports, Object.prototype);
  return module.exports;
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
