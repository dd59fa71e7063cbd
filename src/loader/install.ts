// Teaches this process, or this worker, to load the project's files.

import { isStartedForDebugger } from "../system/internals/inspector.ts";
import { Module } from "../system/node.ts";
import { loadPart } from "../system/parts.ts";
import { displayPath } from "../system/paths.ts";
import { enableNodesCache } from "./cache.ts";
import { passOnLoader } from "./children.ts";
import { dueEntries } from "./code-cache.ts";
import type { Context } from "./context.ts";
import { createImportHooks, type ImportHooks } from "./hooks/import.ts";
import { hookNode20 } from "./hooks/node20.ts";
import { registerImportHooks } from "./hooks/register-hooks.ts";
import { hookRequire } from "./hooks/require.ts";
import { showLoadErrors } from "./load-errors.ts";
import { type Module as Loaded, ProjectFiles } from "./project-files.ts";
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
  /** Sees each of our modules before it runs, and may give other code for it. */
  adjust?: (module: Loaded) => Loaded;
  /** Always called through this object, so that a shared process can wrap them. */
  imports: ImportHooks;
  /** Runs an ES module as the program. */
  runModule(file: string): void;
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

/**
 * Installs the loader. Where it cannot hook `import`, tsx takes its place. A process that
 * `loadsAgain` the same modules is better served by what V8 keeps in memory than by a code cache.
 */
export function installLoader(loadsAgain = false): Loader {
  const settings = readLoaderSettings();
  if (process.env.TAPCHECK_SCRIPTS) loadPart("keep-scripts");
  const tsconfigs = new Tsconfigs(settings.tsconfig);
  const files = new ProjectFiles(tsconfigs);
  const warnOf = createWarner(files);
  const loader = {
    settings,
    files,
    resolver: new Resolver(tsconfigs),
    maps: new SourceMaps(
      Boolean(process.env.NODE_V8_COVERAGE || settings.pause) || isStartedForDebugger(),
    ),
    active: true,
    onBuiltin: [],
    codeOf(file, format, name) {
      let module = loadsAgain ? files.loadAgain(file, format) : files.load(file, format);
      warnOf(module);
      if (graphOf(name) && /import\.meta|__filename/.test(module.code))
        module = prefixed(module, restoreName(name));
      module = loader.adjust?.(module) ?? module;
      return { module, code: loader.maps.codeFor(module, name) };
    },
    runModule: (file) => queueMicrotask(() => Module.runMain(file)),
  } as Omit<Loader, "imports"> as Loader;
  const handOver = (reason: string): void => {
    if (!loader.active) return;
    loader.active = false;
    if (settings.verbose) tellUser(`tsx takes over, because ${reason}`);
    process.execArgv = tsxArguments();
    // As under --no-cache, the test file's tsconfig is the one for all.
    const program = process.argv[1];
    const tsconfig = (program && tsconfigs.ownOf(program)) || tsconfigs.starting;
    startTsx(tsconfig?.problem === undefined ? tsconfig?.path : undefined);
  };
  const hooks = createImportHooks(loader);
  loader.imports = hooks;
  const runModule = "registerHooks" in Module ? loader.runModule : hookNode20(hooks, !loadsAgain);
  if ("registerHooks" in Module) registerImportHooks(hooks);
  if (!process.env.NODE_V8_COVERAGE) enableNodesCache();
  dueEntries();
  hookRequire(loader);
  passOnLoader(loader);
  offerServices(loader);
  showLoadErrors(files);
  if (runModule) loader.runModule = runModule;
  else handOver("the module loader of this Node 20 is not as expected");
  // Such hooks run in another thread, and expect to find TypeScript's beneath them there.
  const { register } = Module;
  Module.register = (...args: unknown[]) => {
    handOver("the test calls module.register");
    return Reflect.apply(register, Module, args);
  };
  return loader;
}
