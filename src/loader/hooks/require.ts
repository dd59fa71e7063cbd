// Hooks `require`.

import { readBytes, readJson } from "../../system/files.ts";
import { Module, path } from "../../system/node.ts";
import { isInstalled, isLoadingOwn, isOwnFile } from "../../system/own-files.ts";
import { pathOf } from "../../system/paths.ts";
import { type Context, isOtherPackage, isOurs, splitKey } from "../context.ts";
import { graphOf, marked, takeReplacement } from "../replaced-graphs.ts";
import { ownEntry } from "../resolve.ts";
import { requireAsModule } from "./require-esm.ts";
import { runCommonjsCode } from "./run-commonjs.ts";

/** A module of Node's CommonJS loader. */
export interface CommonjsModule {
  id: string;
  filename?: string | null;
  exports: unknown;
  loaded: boolean;
  require(request: string): unknown;
  _compile(code: string, file: string, format?: string): void;
}

/** The parts of Node's CommonJS loader that every transpiler hooks into. */
export const commonjs = Module as unknown as {
  _cache: Record<string, CommonjsModule | undefined>;
  _extensions: Record<string, (module: CommonjsModule, file: string) => void>;
  _resolveFilename(request: string, parent?: CommonjsModule | null, ...rest: unknown[]): string;
  _load(request: string, parent: CommonjsModule | null | undefined, ...rest: unknown[]): unknown;
};

function hookResolution(context: Context): void {
  const { _resolveFilename: byNode } = commonjs;
  commonjs._resolveFilename = (request, parent, ...rest) => {
    if (isLoadingOwn() || !context.active) return byNode.call(Module, request, parent, ...rest);
    const [name, query] = splitKey(pathOf(request));
    const { paths } = Object(rest[1]) as { paths?: string[] };
    const [importer] = splitKey(parent?.filename ?? "");
    // `require.resolve(name, { paths })` looks as if from a file of the same kind in each of those.
    const parents = Array.isArray(paths)
      ? paths.map((folder) => path.resolve(folder, path.basename(importer) || "_"))
      : importer
        ? [importer]
        : [];
    const first = (find: (from: string) => string | undefined): string | undefined =>
      parents.reduce<string | undefined>((found, from) => found ?? find(from), undefined);
    let file = first((from) => context.resolver.find(name, from, "require"));
    try {
      if (!paths && importer) file ??= ownEntry(name, importer, ".cjs");
      file ??= byNode.call(Module, name, parent, ...rest);
    } catch (error) {
      file = first((from) => context.resolver.findAfter(error, name, from, "require"));
      if (file === undefined) throw error;
    }
    if (isOtherPackage(importer) && path.isAbsolute(file) && !isInstalled(file))
      context.isImportedByPackage = true;
    return file + query;
  };
}

/** Node remembers what a request meant by its directory alone, so a graph's must be settled before that. */
function hookLoading(context: Context): void {
  const { _load: byNode } = commonjs;
  commonjs._load = (request, parent, ...rest) => {
    const load = (name: string): unknown => byNode.call(Module, name, parent, ...rest);
    if (isLoadingOwn() || !context.active) return load(request);
    const graph = graphOf(parent?.filename);
    const builtin = Module.isBuiltin(request) ? request.replace(/^(node:)?/, "node:") : undefined;
    const named = takeReplacement(graph, builtin ?? request);
    if (named) return named.exports;
    if (builtin) {
      for (const listener of context.onBuiltin) listener(builtin);
      return load(request);
    }
    if (!graph && !context.aroundPackage && !context.reloadsPackages) return load(request);
    const [file, query] = splitKey(commonjs._resolveFilename(request, parent));
    const replacement = takeReplacement(graph, file);
    if (replacement) return replacement.exports;
    if (!isInstalled(file)) return load(graph ? file + marked(query, graph) : request);
    // `import` puts a module in the cache before it runs. Asked by a parent that had the forgotten
    // instance, Node would take that for a cycle, and never run it.
    if (context.reloadsPackages && commonjs._cache[file]?.loaded === false)
      return byNode.call(Module, file, undefined, ...rest);
    const fromProject = !isInstalled(parent?.filename ?? "");
    return context.aroundPackage && fromProject
      ? context.aroundPackage(() => load(request))
      : load(request);
  };
}

function hookExtensions(context: Context): void {
  const { _extensions: extensions } = commonjs;
  const byNode = extensions[".js"] as (typeof extensions)[string];
  const load: typeof byNode = (module, key) => {
    const [file, query] = splitKey(key);
    if (query !== "" && file.endsWith(".json")) module.exports = readJson(file);
    else if (isOwnFile(file))
      runCommonjsCode(module, file, readBytes(file).toString("latin1"), module);
    else if (isLoadingOwn() || !context.active || !isOurs(file)) byNode(module, file);
    else if (
      context.files.formatOf(file) === "commonjs" ||
      query !== "" ||
      !requireAsModule(context, module, file)
    ) {
      // `import()` tells the loader only the script's name, which must then show its graph.
      const name =
        graphOf(query) && context.files.load(file, "commonjs").code.includes("import(")
          ? key
          : file;
      const { code, module: version } = context.codeOf(file, "commonjs", name);
      runCommonjsCode(module, name, code, version);
    }
  };
  for (const extension of [".js", ".ts", ".tsx", ".jsx"]) extensions[extension] = load;
  // Not enumerable, or Node would try them for a request that has no extension.
  for (const extension of [".mjs", ".mts", ".cts"]) {
    Object.defineProperty(extensions, extension, {
      value: load,
      writable: true,
      configurable: true,
    });
  }
}

/** Teaches `require` the project's files. */
export function hookRequire(context: Context): void {
  hookResolution(context);
  hookLoading(context);
  hookExtensions(context);
}
