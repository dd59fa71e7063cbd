// Code as the cache keeps it ready to run, with V8's compiled form of it. That is taken when a
// process ends, so that it has every function that ran.
import { path } from "../system/node.ts";
import { readBytes } from "../system/real-fs.ts";
import { openCache } from "./cache.ts";
import type { Entry } from "./cache-file.ts";
import { holdsNow, type Stamps, stampOf } from "./stamps.ts";

/** What is kept of one file. */
export interface Ready {
  file: string;
  /** What the code depends on beside files. Another run, with other options, may share the cache. */
  scope: string;
  stamp: Stamps;
  code: string;
}

/** Runs a CommonJS module's code as Node would. */
export type ModuleFunction = (module: { exports: unknown }, require: unknown) => void;

const { Script, constants } = process.getBuiltinModule("node:vm");
const { isAscii } = process.getBuiltinModule("node:buffer");

/** Coverage needs counters, which cached code does not have, and the offsets that Node's own compiling gives. */
export const isCodeCached: boolean = !process.env.NODE_V8_COVERAGE;

/** V8 copies what it is given, so one buffer serves all modules, and the process touches less memory. */
const room = Buffer.allocUnsafeSlow(2 ** 20);
let inRoom: { file: string; code?: string; cachedData?: Buffer } | undefined;

/** What is kept of a file, with any other fields that were stored with it. */
export function loadReady<Kept extends Ready>(file: string): Kept | undefined {
  const [fields, bytes, cachedData] = openCache().get(`ready\0${file}`, room) ?? [];
  // Nearly all code is ASCII, which is several times quicker to decode.
  const code = bytes?.toString(isAscii(bytes) ? "latin1" : "utf8");
  inRoom = { file, code, cachedData };
  return fields && Object.assign(JSON.parse(String(fields)), { code });
}

/** V8's form of exactly this code, as V8 itself checks little. It lasts until the next `loadReady`. */
export function cachedDataOf({ file, code }: Ready): Buffer | undefined {
  if (inRoom?.file !== file) loadReady(file);
  return inRoom?.code === code ? inRoom.cachedData : undefined;
}

function fieldsOf(ready: Ready): string {
  return JSON.stringify({ ...ready, code: undefined });
}

function entryOf(ready: Ready, cachedData?: Buffer): Entry {
  const parts = [fieldsOf(ready), ready.code];
  return [`ready\0${ready.file}`, cachedData ? [...parts, cachedData] : parts];
}

/** Stores a file's code, unless it is there already. */
export function storeReady(ready: Ready): void {
  const kept = loadReady(ready.file);
  // A fork in another directory must not displace what serves all the tests.
  const isKept = kept && (openCache().isInherited || fieldsOf(kept) === fieldsOf(ready));
  if (!isKept || kept.code !== ready.code) openCache().put([entryOf(ready, cachedDataOf(ready))]);
}

/** Has V8's form of some code stored when the process ends. */
export function keepAtExit(ready: Ready, take: () => Buffer): void {
  if (isCodeCached) openCache().due.set(ready.file, () => entryOf(ready, take()));
}

/** Code in the function that Node puts a CommonJS module in. */
function wrapped(code: string): string {
  return `(function (exports, require, module, __filename, __dirname) {\n${code}\n})`;
}

/** Compiles CommonJS code with the help of the cache. Such code cannot call `import()`. */
export function compileFunction(ready: Ready, text = wrapped(ready.code)): ModuleFunction {
  const { file } = ready;
  const cachedData = isCodeCached ? cachedDataOf(ready) : undefined;
  const script = new Script(text, {
    filename: file,
    lineOffset: -1,
    cachedData,
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  });
  if (!cachedData || script.cachedDataRejected) keepAtExit(ready, () => script.createCachedData());
  const run = script.runInThisContext();
  return (module, require) =>
    run.call(module.exports, module.exports, require, module, file, path.dirname(file));
}

/**
 * Compiles one of tapcheck's bundles, unless its text is `forNode`. It is kept wrapped and under
 * its stamp, because two more copies of its text would cost every process a garbage collection.
 */
export function compileBundle(file: string, forNode?: RegExp): ModuleFunction | undefined {
  let ready = loadReady(file);
  if (ready?.scope !== "bundle" || !holdsNow(ready.stamp)) {
    ready = { file, scope: "bundle", stamp: stampOf(file), code: wrapped(`${readBytes(file)}`) };
    if (forNode?.test(ready.code)) return undefined;
  }
  return compileFunction(ready, ready.code);
}
