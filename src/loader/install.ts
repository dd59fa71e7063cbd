// Teaches this process, or this worker, to load the project's files.

import { causeOf } from "../system/errors.ts";
import { isStartedForDebugger } from "../system/internals/inspector.ts";
import { internalRequire, unlistInternals } from "../system/internals/node-loader.ts";
import { watchNodeTest } from "../system/internals/node-test.ts";
import { hookNode20 } from "../system/internals/node20-hooks.ts";
import { Module } from "../system/node.ts";
import { loadPart } from "../system/parts.ts";
import { displayPath } from "../system/paths.ts";
import { enableNodesCache } from "./cache.ts";
import { passOnLoader } from "./children.ts";
import { dueCode } from "./code-cache.ts";
import type { Context } from "./context.ts";
import { createImportHooks, type ImportHooks } from "./hooks/import.ts";
import { importProgram } from "./hooks/program.ts";
import { registerImportHooks } from "./hooks/register-hooks.ts";
import { hookRequire } from "./hooks/require.ts";
import { offerImportMeta } from "./import-meta.ts";
import { showLoadErrors } from "./load-errors.ts";
import { type Module as Loaded, ProjectFiles } from "./project-files.ts";
import { findFile } from "./proofs.ts";
import { graphOf, restoreName } from "./replaced-graphs.ts";
import { Resolver } from "./resolve.ts";
import { offerServices } from "./services.ts";
import { type LoaderSettings, readLoaderSettings, tellUser } from "./settings.ts";
import { prefixed, SourceMaps } from "./source-maps.ts";
import { Tsconfigs } from "./tsconfig/tsconfigs.ts";
import { startTsx, tsxArguments } from "./tsx.ts";

/** The loader of this process. */
export interface Loader extends Context {
  settings: LoaderSettings;
  maps: SourceMaps;
  /** The file at whose start a debugger is to stop. */
  pausesIn?: string;
  /** Always called through this object, so that a shared process can wrap them. */
  imports: ImportHooks;
  /** Imports an ES module as the program. */
  importProgram(file: string): Promise<unknown>;
}

/** Gives a function that says, once, what keeps a module from being compiled as its tsconfig asks. */
function createWarner({ tsconfigs }: ProjectFiles): (module: Loaded) => void {
  const told = new Set<string>();
  const tell = (topic: string, text: string): void => {
    if (!told.has(topic) && told.add(topic)) tellUser(text);
  };
  return ({ file, facts }) => {
    if (facts.metadataBy === "") {
      tell(
        "metadata",
        `${displayPath(file)} has decorators, but emitDecoratorMetadata needs another compiler: npm install --save-dev @swc/core`,
      );
    }
    for (const { path, problem } of tsconfigs.unreadable)
      tell(path, `${displayPath(path)} is ignored: ${problem}`);
  };
}

let installed: Loader | undefined;

/** This process's loader, if it has one. */
export function installedLoader(): Loader | undefined {
  return installed;
}

/** Lets tsx load all that follows. */
function handOver(loader: Loader, reason: string): void {
  if (!loader.active) return;
  loader.active = false;
  const { settings, files } = loader;
  if (settings.verbose) tellUser(`tsx takes over, because ${reason}`);
  process.execArgv = [...(settings.nodeArgs ?? []), ...tsxArguments()];
  // As under --no-cache, the test file's tsconfig is the one for all.
  const program = process.argv[1];
  const tsconfig = (program && files.tsconfigs.ownOf(program)) || files.tsconfigs.starting;
  startTsx(tsconfig?.problem === undefined ? tsconfig?.path : undefined);
}

function createLoader(loadsAgain: boolean): Loader {
  const settings = readLoaderSettings();
  const tsconfigs = new Tsconfigs(settings.tsconfig);
  const files = new ProjectFiles(tsconfigs);
  const resolver = new Resolver(tsconfigs);
  const isWatched =
    Boolean(process.env.NODE_V8_COVERAGE || settings.pause) || isStartedForDebugger();
  const maps = new SourceMaps(isWatched);
  const warnOf = createWarner(files);
  const preparations = new Map<string, () => unknown>([
    ["node:worker_threads", passOnLoader(resolver, settings.nodeArgs)],
    // A file may reach it by a route that the command cannot see, and must not obey a leftover `.only`.
    ["node:test", watchNodeTest],
  ]);
  const context: Omit<Loader, "imports"> = {
    settings,
    files,
    resolver,
    maps,
    active: true,
    beforeBuiltin(name) {
      const prepare = preparations.get(name);
      preparations.delete(name);
      prepare?.();
    },
    find(specifier, parent, asker) {
      const proved = files.proved.linkOf(specifier, parent, asker);
      return (proved ?? findFile(resolver, specifier, parent, asker)) || undefined;
    },
    codeOf(file, format, name) {
      let module = files.load(file, format);
      warnOf(module);
      if (graphOf(name)) module = prefixed(module, restoreName(name));
      if (file === context.pausesIn) module = prefixed(module, "debugger;");
      return { module, code: maps.codeFor(module, name) };
    },
    importProgram: (file) => importProgram(context, file, !loadsAgain),
  };
  return Object.assign(context, { imports: createImportHooks(context) });
}

/**
 * Installs the loader. Where it cannot hook `import`, tsx takes its place. A process that
 * `loadsAgain` the same modules is better served by what V8 keeps in memory than by a code cache.
 */
export function installLoader(loadsAgain = false): Loader {
  if (process.env.TAPCHECK_SCRIPTS) loadPart("keep-scripts");
  const loader = createLoader(loadsAgain);
  installed = loader;
  unlistInternals();
  enableNodesCache();
  dueCode();
  hookRequire(loader);
  offerServices(loader);
  offerImportMeta(loader.settings.importMetaEnv);
  showLoadErrors();
  try {
    if ("registerHooks" in Module) registerImportHooks(loader.imports);
    else hookNode20(internalRequire(), loader.imports);
  } catch (error) {
    handOver(loader, causeOf(error));
  }
  // Such hooks run in another thread, and expect to find TypeScript's beneath them there.
  const { register } = Module;
  Module.register = (...args: unknown[]) => {
    handOver(loader, "the test calls module.register");
    return Reflect.apply(register, Module, args);
  };
  return loader;
}
