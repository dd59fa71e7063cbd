// Teaches this process, or this worker, to load the project's files.
import { causeOf } from "../system/errors.ts";
import { internalRequire, unlistInternals } from "../system/internals/node-loader.ts";
import { watchNodeTest } from "../system/internals/node-test.ts";
import { hookNode20, type ImportHooks } from "../system/internals/node20-hooks.ts";
import { Module } from "../system/node.ts";
import { loadPart } from "../system/parts.ts";
import { displayPath } from "../system/paths.ts";
import { enableNodesCache } from "./cache.ts";
import { passOnLoader } from "./children.ts";
import { createImportHooks } from "./hooks/import.ts";
import { importProgram } from "./hooks/program.ts";
import { registerImportHooks } from "./hooks/register-hooks.ts";
import { hookRequire } from "./hooks/require.ts";
import { offerImportMeta } from "./import-meta.ts";
import { showLoadErrors } from "./load-errors.ts";
import { type Module as Loaded, ProjectFiles } from "./project-files.ts";
import { graphOf, restoreName } from "./replaced-graphs.ts";
import { offerServices } from "./services.ts";
import { type LoaderSettings, readLoaderSettings, tellUser } from "./settings.ts";
import { prefixed, SourceMaps } from "./source-maps.ts";
import { Tsconfigs } from "./tsconfig/tsconfigs.ts";
import { startTsx, tsxArguments } from "./tsx.ts";

/** The loader of this process, which the hooks for `import` and for `require` share. */
export class Loader {
  /** The one that is installed, if any. */
  static installed: Loader | undefined;
  readonly settings: LoaderSettings = readLoaderSettings();
  readonly files = new ProjectFiles(new Tsconfigs(this.settings.tsconfig));
  readonly maps = new SourceMaps(this.settings.pause);
  /** Always called through this object, so that a shared process can wrap them. */
  readonly imports: ImportHooks = createImportHooks(this);
  /** By file, the module that was last run. */
  readonly modules = new Map<string, Loaded>();
  /** Each is called, once, before a module runs that declares tests in an async function. */
  readonly onAsyncTests: (() => void)[] = [];
  /** False once tsx has taken over. The hooks then pass everything on. */
  active = true;
  /** A process that loads the same modules again is better served by V8's memory than by a code cache. */
  loadsAgain = false;
  /** The file at whose start a debugger is to stop. */
  pausesIn?: string;
  #hasToldOfMetadata = false;
  readonly #preparations = new Map<string, () => unknown>([
    ["node:worker_threads", passOnLoader(this.files.resolver, this.settings.nodeArgs)],
    // A file may reach it by a route that the command cannot see, and must not obey a leftover `.only`.
    ["node:test", watchNodeTest],
  ]);

  /** Called before code gets one of Node's modules, with "node:" in its name. */
  beforeBuiltin(name: string): void {
    const prepare = this.#preparations.get(name);
    this.#preparations.delete(name);
    prepare?.();
  }

  /** A module as it is to run under the path or URL that V8 will know it by. */
  toRun(loaded: Loaded, name: string): Loaded {
    this.#warnOf(loaded);
    this.modules.set(loaded.file, loaded);
    if (loaded.facts.asyncTests) for (const listener of this.onAsyncTests.splice(0)) listener();
    let module = graphOf(name) ? prefixed(loaded, restoreName(name)) : loaded;
    if (module.file === this.pausesIn) module = prefixed(module, "debugger;");
    return this.maps.withMap(module, name);
  }

  /** Frees what is kept of a file that will not run again. */
  forget(file: string): void {
    this.modules.delete(file);
    this.files.forget(file);
    this.maps.forget(file);
  }

  /** Imports an ES module as the program. */
  importProgram(file: string): Promise<unknown> {
    return importProgram(this, file);
  }

  /** Lets tsx load all that follows. */
  handOver(reason: string): void {
    if (!this.active) return;
    this.active = false;
    if (this.settings.verbose) tellUser(`tsx takes over, because ${reason}`);
    process.execArgv = [...(this.settings.nodeArgs ?? []), ...tsxArguments()];
    // As under --no-cache, the test file's tsconfig is the one for all.
    const [{ tsconfigs }, program] = [this.files, process.argv[1]];
    const tsconfig = (program && tsconfigs.ownOf(program)) || tsconfigs.starting;
    startTsx(tsconfig?.problem === undefined ? tsconfig?.path : undefined);
  }

  /** Says, once, what keeps a module from being compiled as its tsconfig asks. */
  #warnOf({ file, facts }: Loaded): void {
    if (facts.metadataBy === "" && !this.#hasToldOfMetadata) {
      this.#hasToldOfMetadata = true;
      tellUser(
        `${displayPath(file)} has decorators, but emitDecoratorMetadata needs another compiler: npm install --save-dev @swc/core`,
      );
    }
    for (const { path, problem } of this.files.tsconfigs.unreadable.splice(0))
      tellUser(`${displayPath(path)} is ignored: ${problem}`);
  }
}

/** Installs the loader. Where it cannot hook `import`, tsx takes its place. */
export function installLoader(loadsAgain = false): Loader {
  if (process.env.TAPCHECK_SCRIPTS) loadPart("keep-scripts");
  const loader = new Loader();
  loader.loadsAgain = loadsAgain;
  Loader.installed = loader;
  unlistInternals();
  enableNodesCache();
  hookRequire(loader);
  offerServices(loader);
  offerImportMeta(loader.settings.importMetaEnv);
  showLoadErrors();
  try {
    if ("registerHooks" in Module) registerImportHooks(loader.imports);
    else hookNode20(internalRequire(), loader.imports);
  } catch (error) {
    loader.handOver(causeOf(error));
  }
  // Such hooks run in another thread, and expect to find TypeScript's beneath them there.
  const { register } = Module;
  Module.register = (...args: unknown[]) => {
    loader.handOver("the test calls module.register");
    return Reflect.apply(register, Module, args);
  };
  return loader;
}
