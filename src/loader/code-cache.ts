// A module as the cache keeps it ready to run: its code, V8's compiled form of that, and the
// command's proof. V8's form is taken when a process ends, so that it has every function that ran.
import { attempt } from "../system/attempt.ts";
import { readBytes } from "../system/files.ts";
import { path } from "../system/node.ts";
import { openCache } from "./cache.ts";
import type { Entry } from "./cache-file.ts";
import { stampOf } from "./stamps.ts";

/** A CommonJS module's code, as a function. */
export type ModuleFunction = (
  exports: unknown,
  require: unknown,
  module: unknown,
  file: string,
  directory: string,
) => unknown;

/** What is kept of one file. */
export interface Ready {
  /** The command's proof as JSON, or empty. For one of tapcheck's bundles, its stamp. */
  proof: string;
  code: string;
}

/** The files whose code V8 is to be asked for when the process ends. */
type Due = Map<string, { code: string; proof?: string; take(): Buffer }>;

/** Shared by all bundles in a process, so that one listener stores everything. */
const DUE = Symbol.for("tapcheck.code-cache");
const { Script, constants } = process.getBuiltinModule("node:vm");
const { isAscii } = process.getBuiltinModule("node:buffer");

/** Coverage needs counters, which cached code does not have, and the offsets that Node's own compiling gives. */
export const isCodeCached: boolean = !process.env.NODE_V8_COVERAGE;

/** Code as text. Nearly all is ASCII, which is several times quicker to decode. */
export function decodeCode(bytes: Buffer): string {
  return bytes.toString(isAscii(bytes) ? "latin1" : "utf8");
}

/** V8 copies what it is given, so one buffer serves all modules, and the process touches less memory. */
const room = Buffer.allocUnsafeSlow(2 ** 20);
let inRoom: { file: string; code: string; data: Buffer } | undefined;

/** What is kept of a file. */
export function loadReady(file: string): Ready | undefined {
  const [proof, code, data] = openCache().get(`ready\0${file}`, room) ?? [];
  inRoom = code && data && { file, code: decodeCode(code), data };
  return inRoom && { proof: String(proof), code: inRoom.code };
}

/** V8's form of exactly this code, as V8 itself checks little. It lasts until the next look in this cache. */
export function cachedDataOf(file: string, code: string): Buffer | undefined {
  if (inRoom?.file !== file) loadReady(file);
  return inRoom?.code === code && inRoom.data.length > 0 ? inRoom.data : undefined;
}

/** The entry that keeps this of a file. */
export function readyEntry(file: string, { proof, code }: Ready, cachedData?: Buffer): Entry {
  return [`ready\0${file}`, [proof, code, Buffer.from(cachedData ?? [])]];
}

function storeDue(due: Due): void {
  if (due.size === 0) return;
  const cache = openCache();
  cache.refresh();
  // A call that compiles no test, or wants no cache, starts none for tapcheck's own code either.
  if (!cache.exists) return;
  const entries = [...due].flatMap(([file, { code, proof, take }]) => {
    const kept = loadReady(file);
    // Other code, such as a copy's or an older version's, must not displace what has been proved.
    if (!proof && kept?.proof && kept.code !== code) return [];
    return [readyEntry(file, { proof: proof ?? kept?.proof ?? "", code }, take())];
  });
  due.clear();
  cache.put(entries);
}

/** What is to be stored when the process ends. The first call adds the listener that does it. */
export function dueCode(): Due {
  if (!(DUE in process)) {
    const due: Due = new Map();
    Object.defineProperty(process, DUE, { value: due });
    process.on("exit", () => attempt(() => storeDue(due)));
  }
  return Reflect.get(process, DUE);
}

/** Code in the function that Node puts a CommonJS module in. */
function wrapped(code: string): string {
  return `(function (exports, require, module, __filename, __dirname) {\n${code}\n})`;
}

function compile(file: string, text: string, code: string, newProof?: string): ModuleFunction {
  const cachedData = isCodeCached ? cachedDataOf(file, code) : undefined;
  const script = new Script(text, {
    filename: file,
    lineOffset: -1,
    cachedData,
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  });
  if (isCodeCached && (newProof || !cachedData || script.cachedDataRejected))
    dueCode().set(file, { code, proof: newProof, take: () => script.createCachedData() });
  return script.runInThisContext();
}

/** Compiles CommonJS code with the help of the cache. Such code cannot call `import()`. */
export function compileFunction(file: string, code: string): ModuleFunction {
  return compile(file, wrapped(code), code);
}

/**
 * The same for one of tapcheck's bundles, unless it `needsNode`. It is kept wrapped and under its
 * stamp, because two more copies of its text would cost every process a garbage collection.
 */
export function compileBundle(file: string, needsNode?: RegExp): ModuleFunction | undefined {
  const [stamp, kept] = [stampOf(file, Date.now()), loadReady(file)];
  if (kept?.proof === stamp) return compile(file, kept.code, kept.code);
  const text = wrapped(decodeCode(readBytes(file)));
  return needsNode?.test(text) ? undefined : compile(file, text, text, stamp);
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
