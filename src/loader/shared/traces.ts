// All the places where code can leave a trace in a process.
import { type Handle, isOpen, onNewHandle } from "../../system/internals/handles.ts";
import { Module } from "../../system/node.ts";
import { isLoadingOwn } from "../../system/own-files.ts";
import { HiddenState } from "./hidden-state.ts";
import { watchStandIns } from "./packages.ts";
import type { Look, Trace } from "./trace.ts";
import { WatchedObjects } from "./watched-objects.ts";

const events: NodeJS.EventEmitter = process;
const { clearTimeout, performance } = globalThis;
const { getBuiltinModule } = process;
/** Reading these prints a warning. */
const NOISY = /^(localStorage|sessionStorage)$/;
/** Past this many handles, the closed ones are sorted out. */
const MAX_HANDLES = 10_000;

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
    const [known, now] = [normal.get(event) ?? new Set<Listener>(), listenersOf(event)];
    const name = `a listener for the process's ${String(event)}`;
    normal.set(event, known);
    return [...new Set([...now, ...known])].flatMap((subject): Trace | [] => {
      if (!now.includes(subject))
        return { name: `the loss of ${name}`, subject, accept: () => known.delete(subject) };
      const undo = (): boolean => {
        known.delete(subject);
        events.off(event, subject);
        // It is the end of the listener's file.
        if (event === "exit") subject.call(process, exitCode());
        return true;
      };
      const accept = (): unknown => known.add(subject);
      // Only a process's real end can serve a listener for beforeExit.
      return known.has(subject)
        ? []
        : { name, subject, accept, undo: event === "beforeExit" ? undefined : undo };
    });
  };
  return () => [...new Set([...events.eventNames(), ...normal.keys()])].flatMap(changesOf);
}

/** Follows the state of the process. What it is at the start is normal. */
export class Tracker {
  readonly objects: WatchedObjects = new WatchedObjects();
  readonly #hidden = new HiddenState();
  readonly #looks: Look[];
  readonly #ownListeners = events.listeners("exit");
  readonly #modules = new Set(["node:process", "node:console"]);
  /** Set while named imports of Node's modules may be left with a patch that has been undone. */
  #syncAgain: (() => void) | undefined;

  constructor() {
    const { objects } = this;
    const { syncBuiltinESMExports: sync } = Module;
    Module.syncBuiltinESMExports = () => {
      this.#syncAgain = sync;
      sync();
    };
    this.#watchInput();
    // Node makes many globals on first use, which would then look like a change.
    const names = Object.getOwnPropertyNames(globalThis).filter((name) => !NOISY.test(name));
    const globals = names.map((name) => [name, Reflect.get(globalThis, name)]);
    objects.watch("globalThis", globalThis);
    for (const [name, value] of Object.entries(hiddenObjects())) objects.watch(name, value);
    for (const [name, value] of globals) {
      objects.watch(name, value, value === process ? 2 : 1);
      if (Object.getOwnPropertyDescriptor(globalThis, name)?.set)
        this.#hidden.watchMember("globalThis", globalThis, name);
    }
    // What all streams and emitters inherit can be reached without an import.
    for (const name of ["node:events", "node:stream", "node:module"]) this.watchModule(name);
    this.#looks = [watchListeners(), watchHandles(), watchStandIns()];
  }

  /** Starts watching one of Node's modules, which code is about to get. */
  watchModule(name: string): void {
    if (this.#modules.has(name)) return;
    this.#modules.add(name);
    const module = Object(getBuiltinModule(name));
    this.#hidden.watchModule(name, module);
    this.objects.watch(name, module, 2);
    // These lie behind accessors.
    this.objects.watch(`${name}.promises`, module.promises);
    this.objects.watch(`${name}.inspect.defaultOptions`, module.inspect?.defaultOptions);
    this.objects.watch(`${name}.globalAgent.options`, module.globalAgent?.options);
  }

  /** All that is not normal. Listeners come first, so that one for `exit` is undone while the rest is there. */
  look(): Trace[] {
    const others = this.#looks.flatMap((look) => look());
    return [...others, ...this.objects.look(), ...this.#hidden.look()];
  }

  /** Does what a process's end would: calls the packages' `exit` listeners, and clears what is not worth looking for. */
  endFile(): void {
    for (const listener of events.listeners("exit"))
      if (!this.#ownListeners.includes(listener)) listener.call(process, exitCode());
    this.#syncAgain?.();
    this.#syncAgain = undefined;
    performance.clearMarks();
    performance.clearMeasures();
  }

  /** Standard input is opened by its first use, and is watched from then on. */
  #watchInput(): void {
    const { get, ...rest } = Object.getOwnPropertyDescriptor(process, "stdin") ?? {};
    if (!get) return;
    const watched = (): unknown => {
      const input = get.call(process);
      this.objects.watch("process.stdin", input);
      return input;
    };
    Object.defineProperty(process, "stdin", { ...rest, get: watched });
  }
}
