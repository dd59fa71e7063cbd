// Hooks `import` on Node 20, whose only public hooks cost a thread and some 200 ms a process.
// This reaches for Node's own loader object instead. Node 20 is past its end of life, so the shape
// of that object is final; if it is not as expected, the user is told to use --no-cache.

import { isDependency } from "../system/file-types.ts";
import { Module, url } from "../system/node.ts";
import { requireOwn } from "../system/own-files.ts";
import type { LoadContext, ModuleHooks, Resolved } from "./modules.ts";
import { UNSURE } from "./resolve.ts";
import { importedNames } from "./syntax.ts";
import { registerTsxThread } from "./tsx.ts";

type Resolve = (specifier: string, parentUrl: string | undefined, attributes: object) => Resolved;

interface Loader {
  resolve: Resolve;
  resolveSync: Resolve;
  defaultResolve: Resolve;
  load(address: string, context: LoadContext): unknown;
  import(address: string, parentUrl: undefined, attributes: object): Promise<unknown>;
}

interface Internals {
  getOrInitializeCascadedLoader(): Loader;
  runEntryPointWithESMLoader(run: (loader: Loader) => unknown): void;
}

export type InternalRequire = (id: string) => Internals;

interface Property {
  name: string;
  value?: { objectId?: string };
}

/** A process that was started without --expose-internals finds that `require` in a closure. */
function borrowRequire(): InternalRequire {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  const ask = <Answer>(method: string, parameters: object): Answer => {
    let answer: unknown;
    session.post(method, parameters, (_, result) => (answer = result));
    return answer as Answer;
  };
  const member = (objectId: string | undefined, name: string): string | undefined => {
    type Listing = { result: Property[]; internalProperties?: Property[] };
    const listing = ask<Listing>("Runtime.getProperties", { objectId, ownProperties: true });
    const all = [...listing.result, ...(listing.internalProperties ?? [])];
    return all.find((property) => property.name === name)?.value?.objectId;
  };
  session.connect();
  try {
    const expression = 'process.getBuiltinModule("node:module").runMain';
    const start = ask<{ result: Property["value"] }>("Runtime.evaluate", { expression }).result
      ?.objectId;
    const objectId = ["[[Scopes]]", "0", "require"].reduce(member, start);
    const functionDeclaration = "function () { process.tapcheckRequire = this; }";
    ask("Runtime.callFunctionOn", { objectId, functionDeclaration });
    return Reflect.get(process, "tapcheckRequire");
  } finally {
    Reflect.deleteProperty(process, "tapcheckRequire");
    session.disconnect();
  }
}

/** The `require` of Node's internal modules, if it can be had and they look as expected. */
export function findInternals(): InternalRequire | undefined {
  try {
    const require = Module.isBuiltin("internal/errors") ? requireOwn<Internals> : borrowRequire();
    const loader = require("internal/modules/esm/loader").getOrInitializeCascadedLoader();
    const entry = require("internal/modules/run_main").runEntryPointWithESMLoader;
    const parts = [loader.resolve, loader.resolveSync, loader.defaultResolve, loader.load, entry];
    return parts.every((part) => typeof part === "function") ? require : undefined;
  } catch {
    return undefined;
  }
}

/** Runs an ES module as the program, whatever its extension. */
export function runModule(require: InternalRequire, file: string): void {
  require("internal/modules/run_main").runEntryPointWithESMLoader((loader) =>
    loader.import(url.pathToFileURL(file).href, undefined, Object.create(null)),
  );
}

/** Hooks `import`, and gives the function that hands it over to tsx. */
export function hookImports(
  require: InternalRequire,
  fast: ModuleHooks,
  handOverRequire: () => void,
): () => void {
  const loader = require("internal/modules/esm/loader").getOrInitializeCascadedLoader();
  const node: Loader = Object.getPrototypeOf(loader);
  let handedOver = false;
  const handOver = (): void => {
    if (handedOver) return;
    handedOver = true;
    for (const method of ["resolve", "resolveSync", "load"]) Reflect.deleteProperty(loader, method);
    handOverRequire();
    registerTsxThread();
  };
  const find = (specifier: string, parentUrl: string | undefined): Resolved | typeof UNSURE =>
    fast.resolve(specifier, parentUrl, (name) => loader.defaultResolve(name, parentUrl, {}));
  for (const method of ["resolve", "resolveSync"] as const) {
    loader[method] = (specifier, parentUrl, attributes) => {
      const found = find(String(specifier), parentUrl);
      if (found !== UNSURE) return found;
      handOver();
      return node[method].call(loader, specifier, parentUrl, attributes);
    };
  }
  // On this Node, tsx resolves an import by what it saw when it loaded the importer.
  const importsAreSure = (address: string, source: string): boolean =>
    isDependency(url.fileURLToPath(address)) ||
    address.endsWith(".json") ||
    importedNames(source).every((name) => find(name, address) !== UNSURE);
  loader.load = (address, context) => {
    const source = fast.load(address, context);
    if (typeof source === "string" && importsAreSure(address, source)) {
      return { format: "module", source, responseURL: address };
    }
    if (source !== undefined) handOver();
    return node.load.call(loader, address, context);
  };
  return handOver;
}
