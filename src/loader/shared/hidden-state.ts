// State that all code shares, but that shows in no plain property: it lies behind an accessor, behind
// a pair such as `getServers` and `setServers`, or can only be set.
import { attempt } from "../../system/attempt.ts";
import { Module } from "../../system/node.ts";
import type { Look } from "./trace.ts";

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
const settings: Look[] = [];

function watchValue<Value>(subject: string, read: () => Value, write?: (to: Value) => void): void {
  let normal = read();
  const set = (value: Value): boolean => {
    if (attempt(() => write?.(value)).threw) return false;
    normal = read();
    return Object.is(normal, value);
  };
  settings.push(() => {
    const [before, now] = [normal, read()];
    if (Object.is(before, now)) return [];
    const name = `a change to ${subject.replace(/^node:/, "")}`;
    const accept = (): unknown => (normal = now);
    return [{ name, subject, now, accept, undo: () => set(before), redo: () => set(now) }];
  });
}

/** Starts watching what reading a property gives. */
export function watchMember(name: string, owner: object, key: string): void {
  const read = (): unknown => Reflect.get(owner, key);
  const before = Object.getOwnPropertyDescriptor(owner, key);
  // Some getters make a new object each time, and some put a plain value in their place.
  if (!Object.is(read(), read())) return;
  if (before?.get === Object.getOwnPropertyDescriptor(owner, key)?.get)
    watchValue(`${name}.${key}`, read, (value) => Reflect.set(owner, key, value));
}

function watchPair(name: string, members: Members, topic: string): void {
  const [get, set] = [members[`get${topic}`], members[`set${topic}`]];
  if (typeof get !== "function" || !set || name === "node:worker_threads") return;
  // An experimental function warns when it is first called, and this call is not the user's.
  const { emitWarning } = process;
  process.emitWarning = () => {};
  // Streams have one high-water mark for bytes, and another for objects.
  for (const args of topic === "DefaultHighWaterMark" ? [[false], [true]] : [[]]) {
    const read = (): string => stringify([get(...args)]);
    // A getter throws if it asks about one object, as `events.getMaxListeners` does.
    attempt(() => watchValue(`${name}.get${topic}()`, read, (to) => set(...args, ...parse(to))));
  }
  process.emitWarning = emitWarning;
}

function watchCalls(name: string, members: Members, key: string): void {
  let calls = 0;
  watchValue(`${name}, by ${key}`, () => calls);
  members[key] = new Proxy(members[key] as Members[string], {
    apply(original, self, args) {
      calls++;
      return Reflect.apply(original, self, args);
    },
  });
  // Only this one can have been imported before it was watched.
  if (members === (Module as unknown)) Module.syncBuiltinESMExports();
}

/** Starts watching the settings that can be reached without an import. */
export function watchSettings(): void {
  const { umask, setSourceMapsEnabled, hasUncaughtExceptionCaptureCallback } = process;
  watchMember("Error", Error, "prepareStackTrace");
  watchMember("process", process, "_maxListeners");
  watchValue("process.umask", umask, (mask) => umask(mask));
  watchValue("process.sourceMapsEnabled", () => process.sourceMapsEnabled, setSourceMapsEnabled);
  watchValue("the capture of uncaught exceptions", hasUncaughtExceptionCaptureCallback);
}

/** Starts watching the settings of one of Node's modules. It loads what Node makes on first use. */
export function watchModuleSettings(name: string, members: Members): void {
  for (const key of Object.getOwnPropertyNames(members)) {
    const { set, value, enumerable } = Object.getOwnPropertyDescriptor(members, key) ?? {};
    // Node keeps a getter that warns from being enumerable. `Module._load` and its kin are what
    // libraries for mocking replace.
    if ((set && enumerable) || (key.startsWith("_") && typeof value === "function"))
      watchMember(name, members, key);
    else if (key.startsWith("set")) watchPair(name, members, key.slice("set".length));
  }
  for (const key of ONE_WAY[name] ?? []) if (members[key]) watchCalls(name, members, key);
}

/** The settings that are not in their normal state. */
export const changedSettings: Look = () => settings.flatMap((look) => look());
