// State that all code shares, but that shows in no plain property: it lies behind an accessor, behind
// a pair such as `getServers` and `setServers`, or can only be set.
import { Module } from "../../system/node.ts";
import type { Change } from "./watched-objects.ts";

type Members = Record<string, (...args: unknown[]) => unknown>;

/** One value, and the object through which a change to it is undone. */
interface Setting {
  name: string;
  read(): unknown;
  last: unknown;
  target: object;
}

/** What these do can be neither read nor undone, so a call is a change. */
const ONE_WAY: Record<string, string[]> = {
  "node:diagnostics_channel": ["subscribe"],
  "node:module": ["registerHooks"],
  "node:tls": ["setDefaultCACertificates"],
  "node:v8": ["setFlagsFromString"],
  "node:worker_threads": ["setEnvironmentData"],
};

const { stringify, parse } = JSON;

/** Notices changes to hidden state. They come as changes to a property, and are undone like one. */
export class HiddenState {
  readonly #settings: Setting[] = [];

  constructor() {
    const { umask, setSourceMapsEnabled, hasUncaughtExceptionCaptureCallback } = process;
    this.#addMember("Error", Error, "prepareStackTrace");
    this.#addMember("process", process, "_maxListeners");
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
        this.#addMember(name, module, key);
      else if (key.startsWith("set")) this.#addPair(name, members, key.slice("set".length));
    }
    for (const key of ONE_WAY[name] ?? []) if (members[key]) this.#countCalls(name, members, key);
  }

  /** What has changed since the last call, and is from now on taken as it is. */
  takeChanges(): Change[] {
    return this.#settings.flatMap((setting) => {
      const { name, target, last } = setting;
      setting.last = setting.read();
      return Object.is(setting.last, last)
        ? []
        : { target, key: name, name, before: { value: last }, after: { value: setting.last } };
    });
  }

  #add<Value>(name: string, read: () => Value, write?: (value: Value) => unknown): void {
    const defineProperty = (_: object, _key: unknown, { value }: PropertyDescriptor): boolean => {
      try {
        write?.(value);
      } catch {
        return false;
      }
      setting.last = read();
      return Object.is(setting.last, value);
    };
    const setting: Setting = {
      name,
      read,
      last: read(),
      target: new Proxy({}, { defineProperty }),
    };
    this.#settings.push(setting);
  }

  #addMember(name: string, owner: object, key: string): void {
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
