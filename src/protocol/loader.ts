// What tapcheck's loader offers the code that it has loaded.

/** A copy of a module, with some of the modules beneath it replaced. */
export interface ReplacedImport {
  namespace: unknown;
  /** The specifiers of the replacements that nothing has imported, or could import later. */
  unused(): string[];
}

/** What is to stand in for a module. */
export interface Replacement {
  specifier: string;
  /** The files, and the names of modules that are no files, that the specifier leads to. */
  targets: string[];
  value: object;
}

/** The services of the loader that is in this process. */
export interface LoaderServices {
  /** When the test file began to load, in milliseconds of `process.uptime()`. Set only if the command asks. */
  startedAt?: number;
  /** The bytes that one of the project's files had when it was loaded. */
  sourceOf(file: string): Buffer | undefined;
  /** What to write instead, for an error that comes of code that was written for a bundler. */
  adviceFor?(error: unknown): string[];
  /** Calls back once, before the first of the project's modules that declares tests in an async function. */
  onAsyncTests(listener: () => void): void;
  /** Whether `importWith` has copied modules for this test file. */
  hasCopies(): boolean;
  /** All that a specifier may lead to from `caller`: a package may have one file for `import` and another for `require`. */
  targetsOf(specifier: string, caller: string): Promise<string[]>;
  /** Loads fresh copies of a module and the project's modules beneath it. The specifier is relative to `caller`. */
  importWith(
    specifier: string,
    replacements: Replacement[],
    caller: string,
  ): Promise<ReplacedImport>;
}

/** Node's status for a top-level await that never settles. */
export const UNSETTLED_AWAIT = 13;

/** As code: a hidden key of the exports of each ES module that was compiled to CommonJS. */
export const COMPILED = 'globalThis.Symbol.for("tapcheck.compiled")';

const KEY = Symbol.for("tapcheck.loader");

/** Undefined when the file is run some other way, such as by tsx or plain Node. */
export function loaderServices(): LoaderServices | undefined {
  const services: LoaderServices | undefined = Reflect.get(process, KEY);
  // The loader of version 0.2 lacks some of these, and so counts as none.
  return services && "onAsyncTests" in services ? services : undefined;
}

/** Called by the loader, once. */
export function offerLoaderServices(services: LoaderServices): void {
  Object.defineProperty(process, KEY, { value: services, configurable: true });
}
