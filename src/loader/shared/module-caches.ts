// Makes Node forget modules, so that the next import of each runs it afresh under the same URL.
import { url } from "../../system/node.ts";
import { isInstalled, isOwnFile } from "../../system/own-files.ts";
import { pathOf } from "../../system/paths.ts";
import { splitKey } from "../context.ts";
import { internalRequire, moduleLoader } from "../hooks/internals.ts";
import { commonjs } from "../hooks/require.ts";
import { requiredModules } from "../hooks/require-esm.ts";
import { forgetGraphs } from "../replaced-graphs.ts";

type Jobs = Record<string, { module?: { getStatus(): number } } | undefined>;

interface ModuleLoader {
  loadCache: Map<string, Jobs>;
  import(address: string, parentUrl: undefined, attributes: object): Promise<unknown>;
}

/** V8's status of a module that has run. */
const EVALUATED = 4;
/** tapcheck's entry holds no state. It runs for each file, so that the runtime learns when the file imports it. */
const ENTRY = /[\\/]index\.c?js$/;
const { entries, delete: remove } = Map.prototype;

/** Node's caches of ES modules and of CommonJS modules. */
export class ModuleCaches {
  readonly #loader: ModuleLoader;
  /** The names that are known to be of installed packages, which spares looking at each for every file. */
  readonly #packages = new Set<string>();

  /** Throws if Node's cache is not as expected. */
  constructor() {
    this.#loader = moduleLoader(internalRequire());
    entries.call(this.#loader.loadCache);
    if (typeof this.#loader.import !== "function") throw new Error("no import");
  }

  /** Imports a file as the program, for which `import.meta.main` is true. */
  importProgram(file: string): Promise<unknown> {
    return this.#loader.import(url.pathToFileURL(file).href, undefined, Object.create(null));
  }

  /** The names of all modules that have run. */
  finished(): Set<string> {
    const hasRun = (jobs: Jobs): boolean =>
      Object.values(jobs).some((job) => job?.module?.getStatus() === EVALUATED);
    return new Set([
      ...Object.keys(commonjs._cache).filter((key) => commonjs._cache[key]?.loaded),
      ...[...entries.call(this.#loader.loadCache)].flatMap(([address, jobs]) =>
        hasRun(jobs) ? address : [],
      ),
    ]);
  }

  /** Forgets the project's modules. With `packagesToKeep`, all other packages go too, but for tapcheck and addons. */
  forget(packagesToKeep?: Set<string>): void {
    this.#drop((name) => {
      if (name.startsWith("node:") || (!packagesToKeep && this.#packages.has(name))) return false;
      const file = /node_modules|\.node$|dist/.test(name) ? splitKey(pathOf(name))[0] : "";
      if (isOwnFile(file)) return ENTRY.test(file) || /describe\.c?js$/.test(file);
      if (file.endsWith(".node")) return false;
      if (!isInstalled(file)) return true;
      this.#packages.add(name);
      return packagesToKeep?.has(name) === false;
    });
    requiredModules.clear();
    forgetGraphs();
  }

  /** Forgets only tapcheck's entry. */
  forgetEntry(): void {
    this.#drop((name) => ENTRY.test(name) && isOwnFile(pathOf(name)));
  }

  #drop(goes: (name: string) => boolean): void {
    const { loadCache } = this.#loader;
    for (const [address] of entries.call(loadCache))
      if (goes(address)) remove.call(loadCache, address);
    for (const key of Object.keys(commonjs._cache)) if (goes(key)) delete commonjs._cache[key];
  }
}
