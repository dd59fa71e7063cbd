// All that code can leave behind in a process, and taking it away again where that is safe.
import { Module } from "../../system/node.ts";
import type { Context } from "../context.ts";
import { type OpenHandle, watchHandles } from "./handles.ts";
import { HiddenState } from "./hidden-state.ts";
import { watchPackages } from "./package-exports.ts";
import { type Change, lastingChange, ownKeys, WatchedObjects } from "./watched-objects.ts";

type Listener = (...args: unknown[]) => unknown;

/** What some code did to the process. */
export interface Traces {
  changes: Change[];
  listeners: { event: string | symbol; listener: Listener }[];
  /** The events that have lost a listener. */
  deaf: (string | symbol)[];
  handles: OpenHandle[];
}

const events: NodeJS.EventEmitter = process;
const { clearTimeout, performance } = globalThis;
/** Members of Node's modules that are private, that Node itself changes, or that are large and fixed. */
const NOT_SETTINGS = /^(_.*|constants|codes|argv|env|moduleLoadList|mainModule|prototype|default)$/;
/** A stream changes these as it opens. */
const STREAM_STATE = /^process\.stdin\.(_|Symbol\()/;

/** Whether a value is a mere holder of settings or functions, as `util.types` and `process.hrtime` are. */
function isHolder(value: unknown): value is object {
  if (typeof value === "function") return Object.keys(value).length > 0;
  if (typeof value !== "object" || value === null || Object.isFrozen(value)) return false;
  return [null, Object.prototype, Array.prototype].includes(Object.getPrototypeOf(value));
}

/**
 * Whether a new global holds nothing: `undefined`, as a library leaves one that it has set and put
 * back, or the `ch` that Node 20.19 itself leaks as it reads the exports of CommonJS.
 */
function isEmptyGlobal({ target, key, before, after }: Change): boolean {
  if (target !== globalThis || before || !after?.writable) return false;
  return after.value === undefined || (key === "ch" && typeof after.value === "number");
}

/** The built-in prototypes that no global leads to. */
function hiddenPrototypes(): Record<string, unknown> {
  const { getPrototypeOf } = Object;
  const generator = getPrototypeOf(function* () {});
  const asyncGenerator = getPrototypeOf(async function* () {});
  return {
    "the map iterator": getPrototypeOf(new Map().keys()),
    "the set iterator": getPrototypeOf(new Set().keys()),
    "the string iterator": getPrototypeOf(""[Symbol.iterator]()),
    "AsyncFunction.prototype": getPrototypeOf(async () => {}),
    "Generator.prototype": generator.prototype,
    "AsyncGenerator.prototype": asyncGenerator.prototype,
  };
}

function currentListeners(): Traces["listeners"] {
  return events
    .eventNames()
    .flatMap((event) =>
      events.rawListeners(event).map((listener) => ({ event, listener: listener as Listener })),
    );
}

function without(some: Traces["listeners"], others: Traces["listeners"]): Traces["listeners"] {
  return some.filter(
    (one) =>
      !others.some(({ event, listener }) => event === one.event && listener === one.listener),
  );
}

/** Says what traces are, for people. */
export function describeTraces({ changes, listeners, deaf, handles }: Traces): string[] {
  const changed = ({ name, target, before }: Change): string =>
    target === globalThis
      ? `the global ${name}`
      : `${before ? "a change to " : ""}${name.replace(/^node:/, "")}`;
  return [
    ...changes.map(changed),
    ...listeners.map(({ event }) => `a listener for the process's ${String(event)}`),
    ...deaf.map((event) => `the loss of a listener for the process's ${String(event)}`),
    ...handles.map(({ type }) => `an open ${type}`),
  ];
}

/** Follows the state of the process. */
export class Tracker {
  readonly objects: WatchedObjects = new WatchedObjects();
  readonly #takeHandles: () => OpenHandle[];
  readonly #takeReplaced: () => string[];
  readonly #hidden = new HiddenState();
  #listeners = currentListeners();
  /** These are deleted after their file, and count as no trace. */
  #emptyGlobals: Change[] = [];
  /** Set while named imports of Node's modules may be left with a patch that has been undone. */
  #syncAgain: (() => void) | undefined;

  constructor(context: Context, isOwnHandle: (handle: object) => boolean) {
    const { getBuiltinModule } = process;
    const seen = new Set<string>();
    this.#takeHandles = watchHandles(isOwnHandle);
    this.#takeReplaced = watchPackages(context, this.objects);
    const { syncBuiltinESMExports: sync } = Module;
    Module.syncBuiltinESMExports = () => {
      this.#syncAgain = sync;
      sync();
    };
    const watchModule = (name: string): void => {
      if (seen.has(name) || !seen.add(name) || /^node:(process|console)$/.test(name)) return;
      const module = getBuiltinModule(name) as object;
      this.#hidden.watchModule(name, module);
      this.objects.watch(name, module);
      this.#watchInside(name, module);
    };
    context.onBuiltin.push(watchModule);
    // What all streams and emitters inherit can be reached without an import.
    for (const name of ["node:events", "node:stream", "node:module"]) watchModule(name);
    this.#watchInside("process", process);
    for (const [name, value] of Object.entries(hiddenPrototypes()))
      this.objects.watch(name, value, 0);
    this.objects.watch("crypto.subtle", globalThis.crypto?.subtle, 0);
    this.#watchInput();
  }

  /** What has happened since the last call. */
  take(): Traces {
    const [before, now] = [this.#listeners, currentListeners()];
    this.#listeners = now;
    const deaf = without(before, now).map(({ event }) => event);
    // Others may hold a stand-in by now, so taking it out of the cache would not undo it.
    const fakes = this.#takeReplaced().map((file) =>
      lastingChange(`a stand-in for ${file} in require.cache`),
    );
    const changes = this.objects.takeChanges().filter(({ name }) => !STREAM_STATE.test(name));
    this.#emptyGlobals = changes.filter(isEmptyGlobal);
    return {
      changes: [
        ...changes.filter((change) => !isEmptyGlobal(change)),
        ...this.#hidden.takeChanges(),
        ...fakes,
      ],
      listeners: without(now, before),
      deaf,
      handles: this.#takeHandles(),
    };
  }

  /** Takes traces away, and gives those that stay. An `exit` listener is called, as it is its file's end. */
  undo({ changes, listeners, deaf, handles }: Traces): Traces {
    const stay: Traces = { changes: [], listeners: [], deaf, handles: [] };
    // Only a process's real end can serve these.
    if (listeners.some(({ event }) => event === "beforeExit"))
      return { changes, listeners, deaf, handles };
    for (const { event, listener } of listeners) {
      events.off(event, listener);
      if (event === "exit") listener.call(process, Number(process.exitCode ?? 0));
    }
    this.#listeners = currentListeners();
    stay.changes = [...changes, ...this.#emptyGlobals.splice(0)]
      .toReversed()
      .filter((change) => !this.objects.set(change, change.before));
    for (const open of handles) {
      if (open.type === "Timeout") clearTimeout(open.handle as unknown as NodeJS.Timeout);
      else stay.handles.push(open);
    }
    this.#syncAgain?.();
    this.#syncAgain = undefined;
    performance.clearMarks();
    performance.clearMeasures();
    return stay;
  }

  /** Watches the holders among an object's members, and those among theirs. */
  #watchInside(name: string, owner: object, depth = 2): void {
    for (const key of ownKeys(owner)) {
      if (typeof key !== "string" || NOT_SETTINGS.test(key)) continue;
      const value: unknown = Object.getOwnPropertyDescriptor(owner, key)?.value;
      if (!isHolder(value)) continue;
      this.objects.watch(`${name}.${key}`, value, 0);
      if (depth > 1) this.#watchInside(`${name}.${key}`, value, depth - 1);
    }
    // These two lie behind accessors.
    if (name === "node:util.inspect")
      this.objects.watch(`${name}.defaultOptions`, Reflect.get(owner, "defaultOptions"), 0);
    if (/^node:https?$/.test(name))
      this.objects.watch(
        `${name}.globalAgent.options`,
        Reflect.get(owner, "globalAgent")?.options,
        0,
      );
  }

  /** Standard input is opened by its first use, and is watched from then on. */
  #watchInput(): void {
    const { get, ...rest } = Object.getOwnPropertyDescriptor(process, "stdin") ?? {};
    if (!get) return;
    const watched = (): unknown => {
      const input = get.call(process);
      this.objects.watch("process.stdin", input, 0);
      return input;
    };
    Object.defineProperty(process, "stdin", { ...rest, get: watched });
    this.objects.takeChanges();
  }
}
