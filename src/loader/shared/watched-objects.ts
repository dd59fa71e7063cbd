// Notices changes to the objects that all code in a process shares.
import { Module } from "../../system/node.ts";

/** One property that is not as it was. */
export interface Change {
  target: object;
  key: string | symbol;
  /** Such as `Array.prototype.at`. */
  name: string;
  before: PropertyDescriptor | undefined;
  after: PropertyDescriptor | undefined;
}

const {
  getOwnPropertyDescriptor: describe,
  ownKeys: allKeys,
  defineProperty,
  deleteProperty,
  getPrototypeOf,
  isExtensible,
} = Reflect;
const { is } = Object;
/** Node itself changes these as it works, or they are set anew for each file. */
const RESTLESS =
  /^(process\.(_\w+|exitCode|argv|mainModule|moduleLoadList|domain|Symbol\(.*)|(console|node:\w+)\.(_\w+|Symbol\(.*))$/;
/** Reading these prints a warning. */
const NOISY = /^(localStorage|sessionStorage)$/;

/** On Windows, reading `process.title` aborts a process whose console has no title. */
export function ownKeys(target: object): (string | symbol)[] {
  const keys = allKeys(target);
  return target === process && process.platform === "win32"
    ? keys.filter((key) => key !== "title")
    : keys;
}

function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

function isSame(
  one: PropertyDescriptor | undefined,
  other: PropertyDescriptor | undefined,
): boolean {
  return (
    one !== undefined &&
    other !== undefined &&
    is(one.value, other.value) &&
    one.get === other.get &&
    one.set === other.set &&
    one.writable === other.writable &&
    one.enumerable === other.enumerable &&
    one.configurable === other.configurable
  );
}

/** Gives a property a descriptor, or takes it away. Returns whether it could. */
export function setProperty(
  target: object,
  key: string | symbol,
  descriptor: PropertyDescriptor | undefined,
): boolean {
  return descriptor ? defineProperty(target, key, descriptor) : deleteProperty(target, key);
}

/** A change that nothing can undo. */
export function lastingChange(name: string): Change {
  const target = Object.freeze({ name });
  return { target, key: "name", name, before: undefined, after: undefined };
}

/** An object as it was last seen. */
interface Known {
  name: string;
  properties: Map<string | symbol, PropertyDescriptor | undefined>;
  prototype: object | null;
  extensible: boolean;
}

/** The globals, the built-in classes, `process`, the environment, and the Node modules that were asked for. */
export class WatchedObjects {
  readonly #known = new Map<object, Known>();
  /** Globals such as `crypto` keep what is assigned to them behind an accessor. */
  readonly #behindAccessors = new Map<string, unknown>();

  constructor() {
    // Node makes many globals on first use, which would then look like a change.
    const names = Object.getOwnPropertyNames(globalThis).filter((name) => !NOISY.test(name));
    const values = names.map((name): [string, unknown] => [name, Reflect.get(globalThis, name)]);
    this.#watchOne("process.stdout", process.stdout);
    this.#watchOne("process.stderr", process.stderr);
    this.#watchOne("process.env", process.env);
    this.#watchOne("", globalThis);
    for (const [name, value] of values) {
      if (describe(globalThis, name)?.set) this.#behindAccessors.set(name, value);
      this.watch(name, value);
    }
    const iterator = Object.getPrototypeOf([].values());
    this.#watchOne("the array iterator", iterator);
    this.#watchOne("Iterator.prototype", Object.getPrototypeOf(iterator));
    this.watch("TypedArray", Object.getPrototypeOf(Uint8Array));
    this.#watchOne("require.extensions", Reflect.get(Module, "_extensions"));
  }

  /** Starts watching an object, and the prototypes and static members of the classes in it. */
  watch(name: string, value: unknown, depth = 1): void {
    if (!isObject(value) || !this.#watchOne(name, value)) return;
    for (const [key, descriptor] of this.#known.get(value)?.properties ?? []) {
      const member: unknown = descriptor?.value;
      if (key === "prototype") this.#watchOne(`${name}.prototype`, member);
      else if (depth > 0 && typeof member === "function" && /^[A-Z]/.test(String(key)))
        this.watch(`${name}.${String(key)}`, member, 0);
    }
    // A singleton, such as `performance`, has its methods on its prototype.
    if (typeof value === "object") this.#watchOne(name, Object.getPrototypeOf(value));
    if (name.startsWith("node:") && depth > 0) {
      for (const key of ["promises", "defaultOptions", "strict"])
        this.watch(`${name}.${key}`, Reflect.get(value, key), 0);
    }
  }

  /** What has changed since the last call, and is from now on taken as it is. */
  takeChanges(): Change[] {
    const changes: Change[] = [];
    for (const [target, known] of this.#known) {
      const { name, properties, prototype, extensible } = known;
      known.prototype = getPrototypeOf(target);
      known.extensible = isExtensible(target);
      if (known.prototype !== prototype)
        changes.push(lastingChange(`a new prototype for ${name || "globalThis"}`));
      if (known.extensible !== extensible)
        changes.push(lastingChange(`a lock on ${name || "globalThis"}`));
      const keys = ownKeys(target);
      const note = (key: string | symbol, after: PropertyDescriptor | undefined): void => {
        const change = {
          target,
          key,
          name: `${name}${name && "."}${String(key)}`,
          before: properties.get(key),
          after,
        };
        if (after) properties.set(key, after);
        else properties.delete(key);
        if (!RESTLESS.test(change.name) && !isFirstUse(change)) changes.push(change);
      };
      for (const key of keys) {
        const now = describe(target, key);
        if (!isSame(properties.get(key), now)) note(key, now);
      }
      if (keys.length < properties.size)
        for (const key of properties.keys()) if (!describe(target, key)) note(key, undefined);
    }
    for (const [key, value] of this.#behindAccessors) {
      const now: unknown = Reflect.get(globalThis, key);
      if (now === value) continue;
      this.#behindAccessors.set(key, now);
      const plain = { writable: true, configurable: true };
      changes.push({
        target: globalThis,
        key,
        name: key,
        before: { ...plain, value },
        after: { ...plain, value: now },
      });
    }
    return changes;
  }

  /** Sets a property, and takes it as it then is. Returns whether it could. */
  set({ target, key }: Change, descriptor: PropertyDescriptor | undefined): boolean {
    if (!setProperty(target, key, descriptor)) return false;
    const { properties } = this.#known.get(target) ?? {};
    if (descriptor) properties?.set(key, describe(target, key));
    else properties?.delete(key);
    if (target === globalThis && this.#behindAccessors.has(key as string))
      this.#behindAccessors.set(key as string, Reflect.get(target, key));
    return true;
  }

  #watchOne(name: string, target: unknown): boolean {
    if (!isObject(target) || this.#known.has(target)) return false;
    this.#known.set(target, {
      name,
      properties: new Map(ownKeys(target).map((key) => [key, describe(target, key)])),
      prototype: getPrototypeOf(target),
      extensible: isExtensible(target),
    });
    return true;
  }
}

/** Node loads some members of its modules when they are first read, and then puts them in their getter's place. */
function isFirstUse({ name, target, key, before, after }: Change): boolean {
  if (!before?.get || !after || after.get || !/^(node:|process\.)/.test(name)) return false;
  const original: unknown = before.get.call(target);
  setProperty(target, key, after);
  return original === after.value;
}
