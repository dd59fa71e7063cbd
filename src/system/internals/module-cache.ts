// Node's caches of ES modules and of CommonJS. Node has no public way into the first.
import { Module, url } from "../node.ts";
import { internalRequire, moduleLoader } from "./node-loader.ts";

interface Wrap {
  getStatus(): number;
  getNamespace(): unknown;
}

/** By URL, and then by the type that the import named. */
type LoadCache = Map<string, Record<string, { module?: Wrap } | undefined>>;

/** V8's status of a module that has run. */
const EVALUATED = 4;
const { keys, get, delete: remove } = Map.prototype;
const required = Module.createRequire(process.execPath).cache;
let loadCache: LoadCache | undefined;

function imported(): LoadCache {
  loadCache ??= moduleLoader<{ loadCache: LoadCache }>(internalRequire()).loadCache;
  return loadCache;
}

function evaluated(address: string): Wrap | undefined {
  const jobs: ReturnType<LoadCache["get"]> = get.call(imported(), address);
  return Object.values(jobs ?? {}).find((job) => job?.module?.getStatus() === EVALUATED)?.module;
}

/** The URLs of the ES modules, and the keys of the CommonJS modules. Throws if Node's cache is not as expected. */
export function cachedModules(): string[] {
  return [...keys.call(imported()), ...Object.keys(required)];
}

/** Whether one of the cached modules has run to its end. */
export function hasRun(name: string): boolean {
  return required[name]?.loaded === true || evaluated(name) !== undefined;
}

/** What a file exports, if it has run. This runs nothing. */
export function exportsOf(file: string): unknown {
  return required[file]?.loaded
    ? required[file].exports
    : evaluated(url.pathToFileURL(file).href)?.getNamespace();
}

/** The next import of this module runs it afresh, under the same name. */
export function forgetModule(name: string): void {
  if (!remove.call(imported(), name)) delete required[name];
}
