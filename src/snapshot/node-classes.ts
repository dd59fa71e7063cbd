// Keeps the workings of Node's own classes, which change with its version, out of snapshots.

import { builtInReader } from "../checks/values/built-ins.ts";
import { isNative } from "../checks/values/code.ts";
import { loadedNodeModules } from "../system/internals/loaded-modules.ts";

/** What Node's classes, among an object's bases, mean for its snapshot. */
interface NodeBase {
  /** Properties that are Node's bookkeeping. */
  workings: Set<string | symbol>;
  /** The name of a class that has no stored form. */
  unstable?: string;
}

const events = process.getBuiltinModule("node:events");
/** The classes that are stored without their bookkeeping, and an instance that shows what that is. */
const SAMPLES = new Map<unknown, () => object>([
  [events, () => new events()],
  [EventTarget, () => new EventTarget()],
  [Event, () => new Event("")],
  [Reflect.get(globalThis, "CustomEvent"), () => new (Reflect.get(globalThis, "CustomEvent"))("")],
]);
const known = new WeakMap<object, NodeBase>();

function isNodeClass(type: { name: string; prototype: object }): boolean {
  // The language's own classes are native, and the same everywhere.
  if (isNative(type)) return false;
  // Tests put other classes, such as a DOM's, among the globals; those are enumerable.
  const isGlobal =
    type.name !== "CustomEvent" &&
    !Object.prototype.propertyIsEnumerable.call(globalThis, type.name) &&
    Reflect.get(globalThis, type.name) === type;
  const exportsIt = (exports: object): boolean =>
    exports === type || Reflect.get(exports, type.name)?.prototype === type.prototype;
  // An object cannot come from a module that is not loaded.
  return isGlobal || loadedNodeModules().some(exportsIt);
}

/** What Node contributes to the objects that have this prototype. */
export function nodeBaseOf(prototype: object): NodeBase {
  let base = known.get(prototype);
  if (base) return base;
  base = { workings: new Set() };
  for (let level = prototype; level; level = Object.getPrototypeOf(level)) {
    const type = Object.getOwnPropertyDescriptor(level, "constructor")?.value;
    const sample = SAMPLES.get(type);
    if (type && sample) {
      for (const key of Reflect.ownKeys(sample())) if (key !== "isTrusted") base.workings.add(key);
    } else if (builtInReader(level)) break;
    else if (typeof type === "function" && isNodeClass(type)) base.unstable ??= type.name;
  }
  known.set(prototype, base);
  return base;
}
