// State that all code shares, but that shows in no plain property: it lies behind an accessor, behind
// a pair such as `getServers` and `setServers`, or can only be set.
import { Module } from "../../system/node.ts";
import type { Look, Trace } from "./trace.ts";

type Members = Record<string, (...args: unknown[]) => unknown>;

/** What these do can be neither read nor undone, so a call is a change. */
const ONE_WAY: Record<string, string[]> = {
  "node:diagnostics_channel": ["subscribe"],
  "node:module": ["registerHooks"],
  "node:tls": ["setDefaultCACertificates"],
  "node:v8": ["setFlagsFromString"],
  "node:worker_threads": ["setEnvironmentData"],
};

const { stringify, parse } = JSON;

/** Notices changes to hidden state. */
export class HiddenState {
  readonly #settings: Look[] = [];

  constructor() {
    const { umask, setSourceMapsEnabled, hasUncaughtExceptionCaptureCallback } = process;
    this.watchMember("Error", Error, "prepareStackTrace");
    this.watchMember("process", process, "_maxListeners");
    this.#add("process.umask", umask, (mask) => umask(mask));
    this.#add("process.sourceMapsEnabled", () => process.sourceMapsEnabled, setSourceMapsEnabled);
    this.#add("the capture of uncaught exceptions", hasUncaughtExceptionCaptureCallback);
  }

  /** Starts watching one of Node's modules. It loads the members that Node makes on first use. */
  watchModule(name: string, module: object): void {
    const members = module as Members;
    for (const key of Object.getOwnPropertyNames(module)) {
      const { set, value, enumerable } = Object.getOwnPropertyDescriptor(module, key) ?? {};
      // Node keeps a getter that warns from being enumerable. `Module._load` and its kin are what
      // libraries for mocking replace.
      if ((set && enumerable) || (key.startsWith("_") && typeof value === "function"))
        this.watchMember(name, module, key);
      else if (key.startsWith("set")) this.#addPair(name, members, key.slice("set".length));
    }
    for (const key of ONE_WAY[name] ?? []) if (members[key]) this.#countCalls(name, members, key);
  }

  /** The settings that are not in their normal state. */
  look(): Trace[] {
    return this.#settings.flatMap((look) => look());
  }

  #add<Value>(subject: string, read: () => Value, write?: (value: Value) => unknown): void {
    let normal = read();
    const set = (value: Value): boolean => {
      try {
        write?.(value);
      } catch {
        return false;
      }
      normal = read();
      return Object.is(normal, value);
    };
    this.#settings.push(() => {
      const [before, now] = [normal, read()];
      if (Object.is(before, now)) return [];
      const name = `a change to ${subject.replace(/^node:/, "")}`;
      const accept = (): unknown => (normal = now);
      return [{ name, subject, now, accept, undo: () => set(before), redo: () => set(now) }];
    });
  }

  /** Starts watching what reading a property gives. */
  watchMember(name: string, owner: object, key: string): void {
    const read = (): unknown => Reflect.get(owner, key);
    const before = Object.getOwnPropertyDescriptor(owner, key);
    // Some getters make a new object each time, and some put a plain value in their place.
    if (!Object.is(read(), read())) return;
    if (before?.get === Object.getOwnPropertyDescriptor(owner, key)?.get)
      this.#add(`${name}.${key}`, read, (value) => Reflect.set(owner, key, value));
  }

  #addPair(name: string, members: Members, topic: string): void {
    const [get, set] = [members[`get${topic}`], members[`set${topic}`]];
    if (typeof get !== "function" || !set || name === "node:worker_threads") return;
    // An experimental function warns when it is first called, and this call is not the user's.
    const { emitWarning } = process;
    process.emitWarning = () => {};
    // Streams have one high-water mark for bytes, and another for objects.
    for (const args of topic === "DefaultHighWaterMark" ? [[false], [true]] : [[]]) {
      try {
        this.#add(
          `${name}.get${topic}()`,
          () => stringify([get(...args)]),
          (text) => set(...args, ...parse(text)),
        );
      } catch {
        // It asks about one object, as `events.getMaxListeners` does.
      }
    }
    process.emitWarning = emitWarning;
  }

  #countCalls(name: string, members: Members, key: string): void {
    let calls = 0;
    this.#add(`${name}, by ${key}`, () => calls);
    members[key] = new Proxy(members[key] as Members[string], {
      apply(original, self, args) {
        calls++;
        return Reflect.apply(original, self, args);
      },
    });
    // Only this one can have been imported before it was watched.
    if (members === (Module as unknown)) Module.syncBuiltinESMExports();
  }
}
