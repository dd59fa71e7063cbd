// Hooks `require`.

import { isScript } from "../../system/file-types.ts";
import { readJson } from "../../system/files.ts";
import {
  type CommonjsModule,
  commonjs,
  loadFound,
  type Parent,
  rememberPackagePaths,
} from "../../system/internals/commonjs.ts";
import { mayHaveOtherHooks } from "../../system/internals/node-loader.ts";
import { fullName, Module, path } from "../../system/node.ts";
import { isInstalled, isLoadingOwn, isOwnFile, ownFile } from "../../system/own-files.ts";
import { pathOf } from "../../system/paths.ts";
import { assetExports, isAsset } from "../assets.ts";
import type { Loader } from "../install.ts";
import { unknownExtension } from "../load-errors.ts";
import { isOurs, splitKey } from "../module-names.ts";
import { graphOf, marked, takeReplacement } from "../replaced-graphs.ts";
import { requireAsModule } from "./require-esm.ts";
import { runCommonjsModule, runOwnBundle } from "./run-commonjs.ts";

function hookResolution(loader: Loader): void {
  const { files } = loader;
  const { _resolveFilename: byNode } = commonjs;
  commonjs._resolveFilename = (request, parent, ...rest) => {
    if (isLoadingOwn() || !loader.active) return byNode.call(Module, request, parent, ...rest);
    const [name, query] = splitKey(pathOf(request));
    const { paths } = Object(rest[1]) as { paths?: string[] };
    const [importer] = splitKey(parent?.filename ?? "");
    // `require.resolve(name, { paths })` looks as if from a file of the same kind in each of those.
    const parents = Array.isArray(paths)
      ? paths.map((folder) => path.resolve(folder, path.basename(importer) || "_"))
      : [importer].filter(Boolean);
    let file = parents.map((from) => files.find(name, from, "require")).find(Boolean);
    try {
      file ??= byNode.call(Module, name, parent, ...rest);
    } catch (error) {
      file = parents.map((from) => files.resolver.findAfter(error, name, from)).find(Boolean);
      if (file === undefined) throw error;
    }
    return file + query;
  };
}

/** The CommonJS file that a request leads to, if it is tapcheck's own or a proof shows the way. */
function knownFile({ files }: Loader, request: string, parent?: Parent): string | undefined {
  const importer = parent?.filename ?? "";
  if (isOwnFile(request)) return request.endsWith(".cjs") ? request : undefined;
  if (isOwnFile(importer)) return request.startsWith("./") ? ownFile(request) : undefined;
  if (!files.answerTo(request, importer, "require")?.value || mayHaveOtherHooks()) return undefined;
  // A tool may have put itself in front of our resolver.
  const file = commonjs._resolveFilename(request, parent);
  if (file in commonjs._cache || isOwnFile(file)) return file;
  return isOurs(file) && files.formatOf(file) === "commonjs" ? file : undefined;
}

function hookLoading(loader: Loader): void {
  const { _load: byNode } = commonjs;
  commonjs._load = (request, parent, ...rest) => {
    const load = (name: string): unknown => byNode.call(Module, name, parent, ...rest);
    if (isLoadingOwn() || !loader.active) return load(request);
    const graph = graphOf(parent?.filename);
    const known = graph ? undefined : knownFile(loader, request, parent);
    if (known && commonjs._cache[known]?.loaded !== false) return loadFound(known, parent);
    const builtin = Module.isBuiltin(request) ? fullName(request) : undefined;
    const named = takeReplacement(graph, builtin ?? request);
    if (named) return named.exports;
    if (builtin) loader.beforeBuiltin(builtin);
    if (builtin || !graph) return load(request);
    // Node remembers what a request meant by its directory alone, so a graph's must be settled before that.
    const [file, query] = splitKey(commonjs._resolveFilename(request, parent));
    const replacement = takeReplacement(graph, file);
    if (replacement) return replacement.exports;
    return load(isInstalled(file) ? request : file + marked(query, graph));
  };
}

function loadOurs(loader: Loader, module: CommonjsModule, file: string, query: string): void {
  const mayBeModule = query === "" && loader.files.formatOf(file) === "module";
  if (mayBeModule && requireAsModule(loader, module, file)) return;
  const loaded = loader.files.load(file, "commonjs");
  // `import()` tells the loader only the script's name, which must then show its graph.
  const name = graphOf(query) && loaded.facts.importsLazily ? file + query : file;
  runCommonjsModule(module, name, loader.toRun(loaded, name));
}

function hookExtensions(loader: Loader): void {
  const { _extensions: extensions } = commonjs;
  const byNode = extensions[".js"] as (typeof extensions)[string];
  /** Node runs a file of any other kind as JavaScript, which it may be. */
  const loadByNode: typeof byNode = (module, file) => {
    if (isScript(file)) return byNode(module, file);
    try {
      byNode(module, file);
    } catch (error) {
      throw (error instanceof SyntaxError && unknownExtension(file)) || error;
    }
  };
  const load: typeof byNode = (module, key) => {
    const [file, query] = splitKey(key);
    if (isAsset(file, query)) module.exports = assetExports(file, query);
    else if (query !== "" && file.endsWith(".json")) module.exports = readJson(file);
    else if (isOwnFile(file)) runOwnBundle(module, file);
    else if (isLoadingOwn() || !loader.active || !isOurs(file)) loadByNode(module, file);
    else loadOurs(loader, module, file, query);
  };
  for (const extension of [".js", ".ts", ".tsx", ".jsx"]) extensions[extension] = load;
  // Not enumerable, or Node would try them for a request that has no extension.
  const hidden = { value: load, writable: true, configurable: true };
  for (const extension of [".mjs", ".mts", ".cts"])
    Object.defineProperty(extensions, extension, hidden);
}

/** Teaches `require` the project's files. */
export function hookRequire(loader: Loader): void {
  hookResolution(loader);
  hookLoading(loader);
  hookExtensions(loader);
  rememberPackagePaths();
  const { getBuiltinModule } = process;
  process.getBuiltinModule = (name: string) => {
    if (Module.isBuiltin(name)) loader.beforeBuiltin(fullName(name));
    return getBuiltinModule(name);
  };
}
