// Observes installed packages: when one is loading, and what imports what.
import { type CommonjsModule, commonjs } from "../../system/internals/commonjs.ts";
import { fullName, Module, path } from "../../system/node.ts";
import { isInstalled, isLoadingOwn } from "../../system/own-files.ts";
import { pathOf } from "../../system/paths.ts";
import { readBytes } from "../../system/real-fs.ts";
import type { Loader } from "../install.ts";
import { isOtherPackage } from "../module-names.ts";
import { bookLoad, noteHeldModule, packagesToKeep } from "./owners.ts";
import { watchModule } from "./traces.ts";

const BRACKETS = "tapcheck.packages";
const settled = Promise.resolve();

/** An ES module's code, which says when the first of its imports starts to run, and when it has run itself. */
function bracketed(file: string, code: string): string {
  const brackets = `process[Symbol.for("${BRACKETS}")]`;
  const open = encodeURIComponent(`${brackets}.open(${JSON.stringify(file)})`);
  return `import "data:text/javascript,${open}";${code.replace(/^\ufeff?#!/, "//")}\n;${brackets}.close();`;
}

/** Has what packages do booked from now on. */
export function observePackages({ imports }: Loader): void {
  let depth = 0;
  let loaded: ReturnType<typeof bookLoad> | undefined;
  const open = (file: string): void => {
    if (depth++ > 0) return;
    loaded = bookLoad(file);
    // Past an error or a top-level await, other code runs, and there is no telling who does what.
    settled.then(() => (depth = 0));
  };
  const close = (exports?: unknown): void => {
    if (depth > 0 && --depth === 0) loaded?.(exports);
  };
  Object.defineProperty(process, Symbol.for(BRACKETS), { value: { open, close } });

  const noteImport = (importer: string, target: string): void => {
    if (isLoadingOwn()) return;
    if (Module.isBuiltin(target)) watchModule(fullName(target));
    else if (isOtherPackage(importer) && path.isAbsolute(target) && !isInstalled(target))
      noteHeldModule();
  };
  /** The URLs of the packages' ES modules that the project imports. */
  const entries = new Set<string>();
  const { resolve, load } = imports;
  imports.resolve = (specifier, parentUrl, byNode) => {
    const found = resolve(specifier, parentUrl, byNode);
    const [importer, target] = [pathOf(parentUrl ?? ""), pathOf(found.url)];
    noteImport(importer, target);
    if (found.format === "module" && isOtherPackage(target) && !isOtherPackage(importer))
      entries.add(found.url);
    return found;
  };
  imports.load = (address, type) => {
    const code = load(address, type);
    if (!entries.has(address)) return code;
    return bracketed(pathOf(address), code ?? readBytes(pathOf(address)).toString());
  };

  const { _load: require } = commonjs;
  commonjs._load = (request, parent, ...rest) => {
    noteImport("", request);
    // `import` puts a module in the cache before it runs. Asked by a parent that had the forgotten
    // instance, Node would take that for a cycle, and never run it.
    const file = packagesToKeep() && commonjs._resolveFilename(request, parent);
    return file && isOtherPackage(file) && commonjs._cache[file]?.loaded === false
      ? require.call(Module, file, undefined, ...rest)
      : require.call(Module, request, parent, ...rest);
  };
  const { _resolveFilename: find } = commonjs;
  commonjs._resolveFilename = (request, parent, ...rest) => {
    const target = find.call(Module, request, parent, ...rest);
    noteImport(parent?.filename ?? "", target);
    return target;
  };
  const { load: run } = commonjs.prototype;
  commonjs.prototype.load = function (this: CommonjsModule, file) {
    if (!isOtherPackage(file)) return run.call(this, file);
    open(file);
    try {
      run.call(this, file);
    } finally {
      close(this.exports);
    }
  };
}
