// Notices changes to the properties of objects that all code in a process shares.
import type { Trace } from "./trace.ts";

type Key = string | symbol;
type Descriptor = PropertyDescriptor | undefined;

/** An object in its normal state. */
interface Known {
  name: string;
  properties: Map<Key, Descriptor>;
  prototype: object | null;
  extensible: boolean;
  /** It is a plain object in which a package keeps its state, so changes to it can be undone. */
  isStore?: boolean;
}

const watched = new Map<object, Known>();
const { getOwnPropertyDescriptor: describe, getPrototypeOf, isExtensible } = Reflect;
const { ownKeys: allKeys, defineProperty, deleteProperty } = Reflect;
const { is } = Object;
/** Node itself changes these as it works, or they are set anew for each file. */
const RESTLESS =
  /^(process\.(exitCode|argv|mainModule|moduleLoadList|domain)|(process|process\.std\w+|console|node:\w+)\.(_\w+|Symbol\(.*))$/;
/** Members that are private, that Node itself changes, or that are large and fixed. */
const NOT_SETTINGS = /^(_.*|constants|codes|argv|moduleLoadList|mainModule|default)$/;

/** On Windows, reading `process.title` aborts a process whose console has no title. */
function ownKeys(target: object): Key[] {
  if (target !== process || process.platform !== "win32") return allKeys(target);
  return allKeys(target).filter((key) => key !== "title");
}

/** Whether a member is a class, or a mere holder of settings or functions, as `util.types` is. */
function isWorthWatching(key: Key, value: unknown): boolean {
  if (typeof key !== "string" || NOT_SETTINGS.test(key)) return false;
  if (typeof value === "function") return /^[A-Z]/.test(key) || Object.keys(value).length > 0;
  if (typeof value !== "object" || value === null || Object.isFrozen(value)) return false;
  return [null, Object.prototype, Array.prototype].includes(getPrototypeOf(value));
}

function isSame(one: Descriptor, other: Descriptor): boolean {
  if (!one || !other) return false;
  return (
    is(one.value, other.value) &&
    one.get === other.get &&
    one.set === other.set &&
    one.writable === other.writable &&
    one.enumerable === other.enumerable &&
    one.configurable === other.configurable
  );
}

/** Node loads some members of its modules when they are first read, and then puts them in their getter's place. */
function isFirstUse(target: object, key: Key, before: Descriptor, after: Descriptor): boolean {
  if (!before?.get || !after || after.get) return false;
  const original: unknown = before.get.call(target);
  defineProperty(target, key, after);
  return original === after.value;
}

/** The trace of a property that differs, unless that is Node's own doing. */
function changeTo(target: object, key: Key, { name: owner, properties, isStore }: Known): Trace[] {
  const [before, after] = [properties.get(key), describe(target, key)];
  const path = `${owner}.${String(key)}`;
  const note = (descriptor: Descriptor): unknown =>
    descriptor ? properties.set(key, descriptor) : properties.delete(key);
  const set = (descriptor: Descriptor): boolean => {
    const done = descriptor ? defineProperty(target, key, descriptor) : deleteProperty(target, key);
    note(describe(target, key));
    return done;
  };
  const isNodes = /^(node:|process\.)/.test(path);
  // Node 20.19 assigns to a global `ch` whenever it reads the exports of CommonJS.
  const isLeak = target === globalThis && key === "ch" && process.version.startsWith("v20.19.");
  if (isLeak || RESTLESS.test(path) || (isNodes && isFirstUse(target, key, before, after))) {
    note(after);
    return [];
  }
  const trace: Trace = {
    name: `${before ? "a change to " : ""}${path.replace(/^node:/, "")}`,
    subject: path,
    now: after?.get ?? after?.value,
    accept: () => note(after),
    undo: () => set(before),
    redo: () => set(after),
    isDisposable: isStore || path.startsWith("process.env.TAPCHECK_"),
  };
  if (target !== globalThis) return [trace];
  // A library may leave a global undefined once it has set it and put it back.
  const isEmpty = !before && trace.now === undefined;
  const [name, global] = [`the global ${String(key)}`, { key, isNew: !before }];
  return [{ ...trace, name, global, isInvisible: isEmpty, isDisposable: isEmpty }];
}

/** The traces that a new prototype and a lock are, neither of which is undone. */
function changesToShape(target: object, known: Known): Trace[] {
  const [prototype, extensible] = [getPrototypeOf(target), isExtensible(target)];
  if (prototype === known.prototype && extensible === known.extensible) return [];
  const name = `${extensible === known.extensible ? "a new prototype for" : "a lock on"} ${known.name}`;
  const accept = (): unknown => Object.assign(known, { prototype, extensible });
  return [{ name, subject: name, now: prototype, accept }];
}

function add(name: string, value: unknown): Known | undefined {
  const target = value as object;
  if (Object(value) !== value || watched.has(target)) return undefined;
  const properties = new Map(ownKeys(target).map((key) => [key, describe(target, key)]));
  const [prototype, extensible] = [getPrototypeOf(target), isExtensible(target)];
  const known = { name, properties, prototype, extensible };
  watched.set(target, known);
  return known;
}

/** Starts watching an object with its prototype, and the classes and holders in it down to a depth. */
export function watchObject(name: string, value: unknown, depth = 0): void {
  const known = add(name, value);
  if (!known) return;
  // A singleton, such as `performance`, has its methods on its prototype.
  if (typeof value === "object") add(name, getPrototypeOf(value as object));
  for (const [key, { value: member } = {}] of known.properties) {
    if (key === "prototype") add(`${name}.prototype`, member);
    else if (depth > 0 && isWorthWatching(key, member))
      watchObject(`${name}.${String(key)}`, member, depth - 1);
  }
}

/** Starts watching a global that a package has made. */
export function watchPackageGlobal(name: string, value: unknown): void {
  const isPlain =
    typeof value === "object" && [null, Object.prototype].includes(getPrototypeOf(Object(value)));
  if (isPlain) Object.assign(add(name, value) ?? {}, { isStore: true });
  else watchObject(name, value);
}

/** The properties that are not in their normal state. */
export function changedObjects(): Trace[] {
  const traces: Trace[] = [];
  for (const [target, known] of watched) {
    const { properties } = known;
    let found = 0;
    for (const key of ownKeys(target)) {
      const isNormal = isSame(properties.get(key), describe(target, key));
      if (!isNormal) traces.push(...changeTo(target, key, known));
      if (isNormal || properties.has(key)) found++;
    }
    for (const key of found < properties.size ? properties.keys() : [])
      if (!describe(target, key)) traces.push(...changeTo(target, key, known));
    traces.push(...changesToShape(target, known));
  }
  return traces;
}
