// All that code can leave behind in a process, and taking it away again where that is safe.
import type { Context } from "../context.ts";
import { type OpenHandle, watchHandles } from "./handles.ts";
import { type Change, WatchedObjects } from "./watched-objects.ts";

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
const { clearTimeout } = globalThis;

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
  #listeners = currentListeners();

  constructor(context: Context, isOwnHandle: (handle: object) => boolean) {
    const { getBuiltinModule } = process;
    const seen = new Set<string>();
    this.#takeHandles = watchHandles(isOwnHandle);
    const watchModule = (name: string): void => {
      if (!seen.has(name) && seen.add(name)) this.objects.watch(name, getBuiltinModule(name));
    };
    context.onBuiltin.push(watchModule);
    // What all streams and emitters inherit can be reached without an import.
    for (const name of ["node:events", "node:stream", "node:module"]) watchModule(name);
  }

  /** What has happened since the last call. */
  take(): Traces {
    const [before, now] = [this.#listeners, currentListeners()];
    this.#listeners = now;
    const deaf = without(before, now).map(({ event }) => event);
    return {
      changes: this.objects.takeChanges(),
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
    stay.changes = changes
      .toReversed()
      .filter((change) => !this.objects.set(change, change.before));
    for (const open of handles) {
      if (open.type === "Timeout") clearTimeout(open.handle as unknown as NodeJS.Timeout);
      else stay.handles.push(open);
    }
    return stay;
  }
}
