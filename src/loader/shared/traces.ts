// All the places where code can leave a trace in a process.
import { type CommonjsModule, commonjs } from "../../system/internals/commonjs.ts";
import { type Handle, isOpen, onNewHandle } from "../../system/internals/handles.ts";
import { ensure } from "../../system/maps.ts";
import { Module } from "../../system/node.ts";
import { isLoadingOwn } from "../../system/own-files.ts";
import { displayPath } from "../../system/paths.ts";
import { isOtherPackage } from "../module-names.ts";
import {
  changedSettings,
  watchMember,
  watchModuleSettings,
  watchSettings,
} from "./hidden-state.ts";
import type { Look, Trace } from "./trace.ts";
import { changedObjects, watchObject } from "./watched-objects.ts";

const events: NodeJS.EventEmitter = process;
const { clearTimeout, performance } = globalThis;
const { getBuiltinModule } = process;
/** Reading these prints a warning. */
const NOISY = /^(localStorage|sessionStorage)$/;
/** Past this many handles, the closed ones are sorted out. */
const MAX_HANDLES = 10_000;

const modules = new Set(["node:process", "node:console"]);
let looks: Look[] = [];
let ownListeners: unknown[] = [];
/** Set while named imports of Node's modules may be left with a patch that has been undone. */
let syncAgain: (() => void) | undefined;

const exitCode = (): number => Number(process.exitCode ?? 0);

/** The shared objects that lie behind an accessor or a call. */
function hiddenObjects(): Record<string, unknown> {
  const { getPrototypeOf } = Object;
  return {
    "process.stdout": process.stdout,
    "process.stderr": process.stderr,
    "process.env": process.env,
    "require.extensions": Module.createRequire(process.execPath).extensions,
    "crypto.subtle": globalThis.crypto?.subtle,
    TypedArray: getPrototypeOf(Uint8Array),
    "the array iterator": getPrototypeOf([].values()),
    "the map iterator": getPrototypeOf(new Map().keys()),
    "the set iterator": getPrototypeOf(new Set().keys()),
    "the string iterator": getPrototypeOf(""[Symbol.iterator]()),
    "AsyncFunction.prototype": getPrototypeOf(async () => {}),
    Generator: getPrototypeOf(function* () {}),
    AsyncGenerator: getPrototypeOf(async function* () {}),
  };
}

/** Handles that do not keep the process alive, but would act during a later file. */
function watchHandles(): Look {
  const types = new Map<Handle, string>();
  let limit = MAX_HANDLES;
  const dropClosed = (): void => {
    for (const handle of types.keys()) if (!isOpen(handle)) types.delete(handle);
    limit = MAX_HANDLES + 2 * types.size;
  };
  onNewHandle((handle, type) => {
    if (types.size >= limit) dropClosed();
    if (!isLoadingOwn()) types.set(handle, type);
  });
  return () => {
    dropClosed();
    return Array.from(types, ([handle, type]) => ({
      name: `an open ${type}`,
      subject: handle,
      isInvisible: true,
      accept: () => types.delete(handle),
      undo() {
        if (type === "Timeout") clearTimeout(handle as NodeJS.Timeout);
        return !isOpen(handle);
      },
    }));
  };
}

/** The listeners that the process has gained and lost. */
function watchListeners(): Look {
  type Listener = (...args: unknown[]) => void;
  const listenersOf = (event: string | symbol) => events.rawListeners(event) as Listener[];
  const normal = new Map(events.eventNames().map((event) => [event, new Set(listenersOf(event))]));
  const changesOf = (event: string | symbol): Trace[] => {
    const [known, now] = [ensure(normal, event, () => new Set()), listenersOf(event)];
    const name = `a listener for the process's ${String(event)}`;
    return [...new Set([...now, ...known])].flatMap((subject): Trace | [] => {
      if (!now.includes(subject))
        return { name: `the loss of ${name}`, subject, accept: () => known.delete(subject) };
      if (known.has(subject)) return [];
      const undo = (): boolean => {
        known.delete(subject);
        events.off(event, subject);
        // It is the end of the listener's file.
        if (event === "exit") subject.call(process, exitCode());
        return true;
      };
      const accept = (): unknown => known.add(subject);
      // Only a process's real end can serve a listener for beforeExit.
      return { name, subject, accept, undo: event === "beforeExit" ? undefined : undo };
    });
  };
  return () => [...new Set([...events.eventNames(), ...normal.keys()])].flatMap(changesOf);
}

/** Node puts an empty module in the cache when it has only read the names of its exports. */
function isPlaceholder({ loaded, exports }: CommonjsModule): boolean {
  return loaded === false && exports?.constructor === Object && Object.keys(exports).length === 0;
}

/** What `require.cache` has for packages. An entry that a package's loading did not bring is a stand-in. */
function watchStandIns(): Look {
  const normal = new WeakMap<CommonjsModule, unknown>();
  const look: Look = () =>
    Object.entries(commonjs._cache).flatMap(([file, module]) => {
      // A getter may make a new object each time.
      const { get, value } = Object.getOwnPropertyDescriptor(module ?? {}, "exports") ?? {};
      const now = get ?? value;
      if (!module || normal.get(module) === now || !isOtherPackage(file)) return [];
      // `import` of JSON fills the cache by itself.
      if (isPlaceholder(module) || (file.endsWith(".json") && !normal.has(module))) return [];
      const name = `a stand-in for ${displayPath(file)} in require.cache`;
      const accept = (): unknown => normal.set(module, now);
      return { name, subject: module, now, accept, isInvisible: true };
    });
  for (const trace of look()) trace.accept();
  return look;
}

/** Standard input is opened by its first use, and is watched from then on. */
function watchInput(): void {
  const { get, ...rest } = Object.getOwnPropertyDescriptor(process, "stdin") ?? {};
  if (!get) return;
  const watched = (): unknown => {
    const input = get.call(process);
    watchObject("process.stdin", input);
    return input;
  };
  Object.defineProperty(process, "stdin", { ...rest, get: watched });
}

/** Starts watching one of Node's modules, which code is about to get. */
export function watchModule(name: string): void {
  if (modules.has(name)) return;
  modules.add(name);
  const module = Object(getBuiltinModule(name));
  watchModuleSettings(name, module);
  watchObject(name, module, 2);
  // These lie behind accessors.
  watchObject(`${name}.promises`, module.promises);
  watchObject(`${name}.inspect.defaultOptions`, module.inspect?.defaultOptions);
  watchObject(`${name}.globalAgent.options`, module.globalAgent?.options);
}

/** Starts following the state of the process. What it is now is normal. */
export function watchProcess(): void {
  watchSettings();
  ownListeners = events.listeners("exit");
  const { syncBuiltinESMExports: sync } = Module;
  Module.syncBuiltinESMExports = () => {
    syncAgain = sync;
    sync();
  };
  watchInput();
  // Node makes many globals on first use, which would then look like a change.
  const names = Object.getOwnPropertyNames(globalThis).filter((name) => !NOISY.test(name));
  const globals = names.map((name) => [name, Reflect.get(globalThis, name)]);
  watchObject("globalThis", globalThis);
  for (const [name, value] of Object.entries(hiddenObjects())) watchObject(name, value);
  for (const [name, value] of globals) {
    watchObject(name, value, value === process ? 2 : 1);
    if (Object.getOwnPropertyDescriptor(globalThis, name)?.set)
      watchMember("globalThis", globalThis, name);
  }
  // What all streams and emitters inherit can be reached without an import.
  for (const name of ["node:events", "node:stream", "node:module"]) watchModule(name);
  // Listeners come first, so that one for `exit` is undone while the rest is there.
  looks = [watchListeners(), watchHandles(), watchStandIns(), changedObjects, changedSettings];
}

/** All that is not normal. */
export function findTraces(): Trace[] {
  return looks.flatMap((look) => look());
}

/** Does what a process's end would: calls the packages' `exit` listeners, and clears what is not worth looking for. */
export function actAsAtExit(): void {
  for (const listener of events.listeners("exit"))
    if (!ownListeners.includes(listener)) listener.call(process, exitCode());
  syncAgain?.();
  syncAgain = undefined;
  performance.clearMarks();
  performance.clearMeasures();
}
