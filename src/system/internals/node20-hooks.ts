// Hooks `import` on Node 20, whose only public hooks cost a thread and some 200 ms a process.
// This goes beneath them, where Node's loader falls back on its defaults. Node 20 is past its end of
// life, so the shape of that is final.

import { url } from "../node.ts";
import { type InternalRequire, moduleLoader } from "./node-loader.ts";

/** Where an import leads. */
export interface Resolved {
  url: string;
  format?: string | null;
}

/** Asks Node where a specifier leads. */
export type NodeResolve = (specifier: string, parentUrl: string | undefined) => Resolved;

/** What to do about imports, apart from how a version of Node is hooked. */
export interface ImportHooks {
  resolve(specifier: string, parentUrl: string | undefined, byNode: NodeResolve): Resolved;
  /** An ES module's code, or undefined when Node is to load the URL itself. */
  load(address: string, type: string | undefined): string | undefined;
}

type Load = (address: string, context: { importAttributes?: { type?: string } }) => unknown;

interface Wrap {
  getStatus(): number;
  /** Gives whether the graph has a top-level await. */
  instantiateSync(): boolean;
  evaluateSync(): unknown;
}

const LOADS = ["defaultLoad", "defaultLoadSync"] as const;
/** V8's status of a module that is linked and has not run. */
const INSTANTIATED = 2;

interface Loader {
  loadCache: Map<string, { module?: Wrap }>;
  importSyncForRequire(module: unknown, file: string, ...rest: unknown[]): unknown;
  defaultResolve(specifier: string, parentUrl: string | undefined, attributes: object): Resolved;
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

/** Puts the hooks in place. Throws, having changed nothing, if Node's insides are not as expected. */
export function hookNode20(require: InternalRequire, hooks: ImportHooks): void {
  const loader = moduleLoader<Loader>(require);
  // These two import each other, and work only if this one is loaded first.
  require("internal/modules/esm/resolve");
  const loading = require<Record<(typeof LOADS)[number], Load>>("internal/modules/esm/load");
  const { defaultResolve } = loader;
  // Without this one, Node 20 cannot run TypeScript as an ES module program.
  const main = require<{ runEntryPointWithESMLoader: unknown }>("internal/modules/run_main");
  const parts = [
    defaultResolve,
    main.runEntryPointWithESMLoader,
    ...LOADS.map((it) => loading[it]),
  ];
  if (parts.some((part) => typeof part !== "function"))
    throw new Error("the module loader of this Node 20 is not as expected");
  loader.defaultResolve = (specifier, parentUrl, attributes) =>
    hooks.resolve(specifier, parentUrl, (name, parent) =>
      defaultResolve.call(loader, name, parent, attributes),
    );
  for (const name of LOADS) {
    const byNode = loading[name];
    loading[name] = (address, context) => {
      const source = hooks.load(address, context.importAttributes?.type);
      return source === undefined
        ? byNode(address, context)
        : { format: "module", source, responseURL: address };
    };
  }
  if (process.versions.node.startsWith("20.19.")) runBeforeRequire(loader);
}
