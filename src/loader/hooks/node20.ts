// Hooks `import` on Node 20, whose only public hooks cost a thread and some 200 ms a process.
// This goes beneath them, where Node's loader falls back on its defaults. Node 20 is past its end of
// life, so the shape of that is final.

import { url } from "../../system/node.ts";
import type { ImportHooks, Resolved } from "./import.ts";
import { internalRequire, moduleLoader } from "./internals.ts";
import { cacheModules } from "./node20-code-cache.ts";

type Load = (address: string, context: { importAttributes?: { type?: string } }) => unknown;

interface Wrap {
  getStatus(): number;
  /** Gives whether the graph has a top-level await. */
  instantiateSync(): boolean;
  evaluateSync(): unknown;
}

/** V8's status of a module that is linked and has not run. */
const INSTANTIATED = 2;

interface Loader {
  loadCache: Map<string, { module?: Wrap }>;
  importSyncForRequire(module: unknown, file: string, ...rest: unknown[]): unknown;
  defaultResolve(specifier: string, parentUrl: string | undefined, attributes: object): Resolved;
  import(address: string, parentUrl: undefined, attributes: object): Promise<unknown>;
}

interface Entry {
  runEntryPointWithESMLoader(run: (loader: Loader) => unknown): void;
}

/** Early releases of Node 20.19 take `require` of a module that is linked but has not yet run for a cycle. */
function runBeforeRequire(loader: Loader): void {
  const { importSyncForRequire } = loader;
  loader.importSyncForRequire = (module, file, ...rest) => {
    const wrap = loader.loadCache.get(url.pathToFileURL(file).href)?.module;
    if (wrap?.getStatus() === INSTANTIATED && !wrap.instantiateSync()) wrap.evaluateSync();
    return importSyncForRequire.call(loader, module, file, ...rest);
  };
}

/**
 * Puts the hooks in place, and gives a function that runs an ES module as the program, whatever its
 * extension. Gives undefined, having changed nothing, if Node's insides are not as expected.
 */
export function hookNode20(
  hooks: ImportHooks,
  cachesCode: boolean,
): ((file: string) => void) | undefined {
  try {
    const require = internalRequire();
    const loader = moduleLoader<Loader>(require);
    // These two import each other, and work only if this one is loaded first.
    require("internal/modules/esm/resolve");
    const loading = require<{
      defaultLoad: Load;
      defaultLoadSync: Load;
    }>("internal/modules/esm/load");
    const { runEntryPointWithESMLoader: runEntry } = require<Entry>("internal/modules/run_main");
    const { defaultResolve } = loader;
    const parts = [
      defaultResolve,
      loader.import,
      loading.defaultLoad,
      loading.defaultLoadSync,
      runEntry,
    ];
    if (parts.some((part) => typeof part !== "function")) return undefined;
    let program: string | undefined;
    loader.defaultResolve = (specifier, parentUrl, attributes) =>
      // The program has been found already, and Node takes a millisecond or two to warm up its resolver.
      parentUrl === undefined && specifier === program
        ? { url: program, format: "module" }
        : hooks.resolve(specifier, parentUrl, (name, parent) =>
            defaultResolve.call(loader, name, parent, attributes),
          );
    for (const name of ["defaultLoad", "defaultLoadSync"] as const) {
      const byNode = loading[name];
      loading[name] = (address, context) => {
        const source = hooks.load(address, context.importAttributes?.type);
        return source === undefined
          ? byNode(address, context)
          : { format: "module", source, responseURL: address };
      };
    }
    if (cachesCode) cacheModules(require, moduleLoader(require));
    if (process.versions.node.startsWith("20.19.")) runBeforeRequire(loader);
    return (file) => {
      const address = url.pathToFileURL(file).href;
      program = address;
      runEntry(() => loader.import(address, undefined, Object.create(null)));
    };
  } catch {
    return undefined;
  }
}
