// V8's own compiled form of scripts, kept between runs. It is taken when the process ends, so that
// it has every function that ran. V8 checks little of what it is given, so an entry holds the code
// that it was made from.
import { path } from "../system/node.ts";
import { loadEntry, storeEntry } from "./cache.ts";

/** Less code than this is compiled sooner than its entry is read. */
const MIN_LENGTH = 3000;
/** The function that Node puts a CommonJS module in. */
const WRAPPER = "(function (exports, require, module, __filename, __dirname) {\n";

/** A CommonJS module's code, as a function. */
export type ModuleFunction = (
  exports: unknown,
  require: unknown,
  module: unknown,
  file: string,
  directory: string,
) => unknown;

/** Shared by all bundles in a process, so that one listener stores everything. */
const DUE = Symbol.for("tapcheck.code-cache");
const { Script, constants } = process.getBuiltinModule("node:vm");
/** Coverage needs counters, which cached code does not have. */
const enabled = !process.env.NODE_V8_COVERAGE;

function keyOf(name: string): string {
  return `v8 ${process.version} ${process.arch}\0${name}`;
}

/** Whether code is worth looking up. */
export function isWorthCaching(code: string): boolean {
  return enabled && code.length >= MIN_LENGTH;
}

/**
 * Whether Node must compile this code itself: so that coverage has the file's own offsets, to see
 * the comment that brings a source map, or because code from the cache has lost what
 * `import()` needs to know of its caller.
 */
export function needsNode(code: string): boolean {
  return (
    !enabled ||
    code.includes("//# sourceMappingURL=") ||
    (code.includes("import") && /\bimport\s*[(/]/.test(code))
  );
}

/** What V8 made of exactly this code, under this name. */
export function loadCachedData(name: string, code: Buffer): Buffer | undefined {
  const entry = loadEntry(keyOf(name), 2);
  return entry?.matches(0, code) ? entry.part(1) : undefined;
}

/** The entries that are to be stored when the process ends. */
export function dueEntries(): Map<string, () => void> {
  let due: Map<string, () => void> | undefined = Reflect.get(process, DUE);
  if (due) return due;
  due = new Map();
  Object.defineProperty(process, DUE, { value: due });
  process.on("exit", () => {
    for (const store of due.values()) store();
    due.clear();
  });
  return due;
}

/** Takes back the entries that are due so far, and gives a function that makes them due again. */
export function withdrawDueEntries(): () => void {
  const withdrawn = new Map(dueEntries());
  dueEntries().clear();
  return () => {
    for (const [name, store] of withdrawn) dueEntries().set(name, store);
  };
}

/** Has V8's form of some code stored when the process ends. */
export function storeAtExit(name: string, code: Buffer, take: () => Buffer): void {
  dueEntries().set(name, () => {
    try {
      storeEntry(keyOf(name), [code, take()]);
    } catch {
      // It costs only time.
    }
  });
}

/** Compiles CommonJS code, which must not call `import()`, with the help of the cache. */
export function compileFunction(
  file: string,
  code: string,
  bytes: Buffer = Buffer.from(code),
): ModuleFunction {
  const isCached = isWorthCaching(code);
  const cachedData = isCached ? loadCachedData(file, bytes) : undefined;
  const script = new Script(`${WRAPPER}${code}\n})`, {
    filename: file,
    lineOffset: -1,
    cachedData,
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  });
  if (isCached && (!cachedData || script.cachedDataRejected))
    storeAtExit(file, bytes, () => script.createCachedData());
  return script.runInThisContext();
}

/** Calls a module's function as Node would. */
export function callModule(
  run: ModuleFunction,
  module: { exports: unknown },
  require: unknown,
  file: string,
): void {
  run.call(module.exports, module.exports, require, module, file, path.dirname(file));
}
