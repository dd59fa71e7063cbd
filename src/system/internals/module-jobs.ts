// Imports a program through Node's private module jobs. Node's own way asks its hooks about every
// import and makes several promises for each, which costs more than compiling a small module. So
// the modules whose code and imports are already known are compiled and linked here, at once.
// Node's loader then holds them like any others, and loads everything else.
import { NODE_MAJOR, path, url } from "../node.ts";
import { type InternalRequire, mayHaveOtherHooks, moduleLoader } from "./node-loader.ts";

/** An ES module that needs no hook. */
export interface KnownModule {
  code: string;
  /** The URL that a specifier leads to, if that is known. */
  linkOf(specifier: string): string | undefined;
  /** V8's form of the code. Such code cannot call `import()`, and its `import.meta` has only its place. */
  cachedData?: Buffer;
  /** Called if that is missing or rejected, with a function that makes it. */
  keep?(take: () => Buffer): void;
}

/** Gives the module at a URL, if it is known. */
export type Describe = (address: string) => KnownModule | undefined;

interface Request {
  specifier: string;
  attributes: { type?: string };
  phase?: number;
}

interface Wrap {
  isMain?: boolean;
  getModuleRequests(): Request[];
  link(...linked: unknown[][]): void;
  createCachedData(): Buffer;
}

interface Job {
  module: Wrap;
  modulePromise: Promise<Wrap>;
  linked: Promise<Job[]>;
  run(isEntryPoint: boolean): Promise<unknown>;
}

/** A job of ours, and the URLs that its requests are known to lead to. */
interface Made {
  job: Job;
  requests: Request[];
  targets: (string | undefined)[];
}

interface Loader {
  loadCache: {
    get(address: string): Job | undefined;
    set(address: string, type: undefined, job: Job): void;
  };
  /** From late in Node 24. */
  getOrCreateModuleJob?(parentUrl: string | undefined, request: Request): Job | Promise<Job>;
  getModuleJobForImport?(...request: unknown[]): Promise<Job>;
}

interface Utilities {
  compileSourceTextModule(address: string, code: string, owner: unknown): Wrap;
  registerModule(wrap: Wrap, callbacks: object): void;
  SourceTextModuleTypes?: { kUser: unknown };
}

type Class<Instance> = new (...parts: unknown[]) => Instance;

/** V8 ends the process over a wrong call, so a later Node gets its own way until it has been tried. */
const LAST_LINKED_NODE = 26;

function describePlace(meta: object, address: string): void {
  const filename = url.fileURLToPath(address);
  const dirname = path.dirname(filename);
  Object.assign(meta, { dirname, filename, url: address });
}

function createCompiler(require: InternalRequire, loader: Loader) {
  const utilities = require<Utilities>("internal/modules/esm/utils");
  const owner = utilities.SourceTextModuleTypes?.kUser ?? loader;
  const byNode = (address: string, code: string): Wrap =>
    utilities.compileSourceTextModule(address, code, owner);
  const ModuleWrap = byNode("", "").constructor as Class<Wrap>;
  return (address: string, { code, cachedData, keep }: KnownModule): Wrap => {
    try {
      if (cachedData) {
        const wrap = new ModuleWrap(address, undefined, code, 0, 0, cachedData);
        const initializeImportMeta = (meta: object): void => describePlace(meta, address);
        utilities.registerModule(wrap, { initializeImportMeta });
        return wrap;
      }
    } catch {
      // V8 has rejected it.
    }
    // V8 cannot serialize an evaluated module, so compile a second copy, which shares its functions.
    keep?.(() => byNode(address, code).createCachedData());
    return byNode(address, code);
  };
}

/** What can be done with Node's jobs. Throws if its insides are not as expected. */
export function moduleJobs(require: InternalRequire) {
  const loader = moduleLoader<Loader>(require);
  const { ModuleJob } = require<{ ModuleJob: Class<Job> }>("internal/modules/esm/module_job");
  const { runEntryPointWithESMLoader: runEntry } = require<{
    runEntryPointWithESMLoader: (run: () => Promise<unknown>) => void;
  }>("internal/modules/run_main");
  const getJob = loader.getOrCreateModuleJob ?? loader.getModuleJobForImport;
  if (typeof getJob !== "function" || typeof runEntry !== "function")
    throw new Error("the module jobs of this Node are not as expected");
  const canLink =
    NODE_MAJOR <= LAST_LINKED_NODE && ["link", "_link"].some((it) => it in ModuleJob.prototype);
  const compile = createCompiler(require, loader);
  const noJobs = Promise.resolve([]);
  /** A job that leaves its imports to us. The method's name depends on the version. */
  class LinkedJob extends ModuleJob {}
  Object.assign(LinkedJob.prototype, { link: () => noJobs, _link: () => noJobs });

  const jobByNode = async (request: Request, parentUrl?: string): Promise<Job> => {
    const { specifier, attributes, phase } = request;
    return (loader.getOrCreateModuleJob?.(parentUrl, request) ??
      loader.getModuleJobForImport?.(specifier, parentUrl, attributes, phase)) as Job;
  };

  /** Makes a job for the root and for each known module beneath it that Node has not loaded. */
  const compileGraph = (root: string, describe: Describe): Map<string, Made> => {
    const made = new Map<string, Made>();
    const addresses = new Set([root]);
    for (const address of addresses) {
      const known = loader.loadCache.get(address) ? undefined : describe(address);
      if (!known) continue;
      const module = compile(address, known);
      const job = new LinkedJob(loader, address, undefined, module);
      job.module = module;
      job.modulePromise = Promise.resolve(module);
      const requests = module.getModuleRequests();
      const targets = requests.map(({ specifier, attributes }) =>
        attributes.type === undefined ? known.linkOf(specifier) : undefined,
      );
      for (const target of targets) if (target) addresses.add(target);
      made.set(address, { job, requests, targets });
    }
    // What Node goes on to load may import these modules in turn, and must find them.
    for (const [address, { job }] of made) loader.loadCache.set(address, undefined, job);
    return made;
  };

  /** Gives the jobs that are Node's own, which it must wait for before any of ours can run. */
  const linkGraph = async (made: Map<string, Made>): Promise<Job[]> => {
    const others: Job[] = [];
    for (const [address, { job, requests, targets }] of made) {
      const wraps = targets.map((target) => made.get(target ?? "")?.job.module);
      for (let at = wraps.indexOf(undefined); at !== -1; at = wraps.indexOf(undefined)) {
        const other = await jobByNode(requests[at] as Request, address);
        others.push(other);
        wraps[at] = await other.modulePromise;
      }
      const specifiers = NODE_MAJOR === 20 ? [requests.map(({ specifier }) => specifier)] : [];
      job.module.link(...specifiers, wraps);
    }
    return others;
  };

  return {
    /** False where known modules too must go through the hooks. */
    canLink,
    /** Has Node take the outcome of an import for that of the process. */
    runEntry,
    /** Imports a URL as the program, for which `import.meta.main` is true. */
    async importProgram(address: string, describe: Describe): Promise<unknown> {
      const made = compileGraph(
        address,
        canLink && !mayHaveOtherHooks() ? describe : () => undefined,
      );
      const main = made.get(address)?.job;
      if (!main) return (await jobByNode({ specifier: address, attributes: {} })).run(true);
      main.module.isMain = true;
      const linked = linkGraph(made);
      for (const { job } of made.values()) job.linked = linked;
      return main.run(true);
    },
  };
}
