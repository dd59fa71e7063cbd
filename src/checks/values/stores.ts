// Finds the WeakMaps in which a class keeps its fields: by hand, or because a compiler has turned
// `#private` into them. The syntax tree tells which variables the class's code reaches when it hands
// `this` on, the inspector gives their values, and a table counts if an instance is in it.

import { ANY_KEY, type Member, type Path, readCode } from "../../syntax/hand-offs.ts";
import { unlessThrown } from "../../system/attempt.ts";
import { privateFields, scopesOf, slotOf } from "../../system/internals/inspector.ts";
import { util } from "../../system/node.ts";
import { isNative, textOfCode } from "./code.ts";

/** Where a class keeps state outside its instances. */
export interface Stores {
  /** Each table, with the variable that holds it. */
  tables: Map<WeakMap<object, unknown> | WeakSet<object>, string>;
  /** The helpers that have been searched, each with the objects that it was called on. */
  followed: Map<object, unknown[]>;
  /** A getter, or a class that is given values, hands `this` to code that may keep state for it. */
  elsewhere?: boolean;
  /** Why there may be further tables, which could not be looked for. */
  unread?: "no inspector" | "no parser";
}

/** How many helpers, each called by the one before, are followed. */
const MAX_HELPERS = 4;

/** A property's value. The only getters that are run are those of compiled modules' exports. */
function member(owner: unknown, name: string): unknown {
  if (Object(owner) !== owner) return undefined;
  if (name.startsWith("#")) return new Map(privateFields(owner as object)).get(name);
  const found = Object.getOwnPropertyDescriptor(owner, name);
  if (!found) return member(Object.getPrototypeOf(owner), name);
  const isExport =
    found.get && typeof owner === "object" && !Object.hasOwn(owner as object, "constructor");
  return isExport ? unlessThrown(() => found.get?.call(owner)) : found.value;
}

/** Gives the value of each part of a path: `a`, `a.b` and so on. `self` stands for `this`. */
function finderFor(code: object, self: unknown): (path: Path) => unknown[] {
  let scopes: object[] | undefined;
  return ([root = "", ...keys]) => {
    if (root !== "this") scopes ??= scopesOf(code);
    const scope = scopes?.find((variables) => Object.hasOwn(variables, root)) ?? globalThis;
    const values = [root === "this" ? self : member(scope, root)];
    for (const key of keys) values.push(member(values.at(-1), key));
    return values;
  };
}

/** Whether a value is a function of the program's. One that `bind` has made looks native. */
function isHelper(value: unknown): value is object {
  return typeof value === "function" && (!isNative(value) || /^bound /.test(value.name));
}

/** Adds the tables that some code names, and those of the helpers that it calls. */
function addTables(stores: Stores, first: Member[], code: object, prototype: object): void {
  const { tables, followed } = stores;
  const add = (value: unknown, name = ""): void => {
    const { isWeakMap, isWeakSet, isMap } = util.types;
    if ((isWeakMap(value) || isWeakSet(value) || isMap(value)) && !tables.has(value))
      tables.set(value, name);
  };
  const waiting = [{ helper: code, self: prototype as unknown, depth: 0 }];
  for (const { helper, self, depth } of waiting) {
    const members = depth === 0 ? first : readCode(textOfCode(helper)).members;
    const find = finderFor(helper, self);
    for (const path of members.flatMap(({ paths }) => paths)) {
      const values = find(path);
      for (const [index, value] of values.entries()) add(value, path[index]);
      const owner = path.at(-1) === ANY_KEY ? values.at(-2) : undefined;
      for (const key of Object.keys(Object(owner))) add(member(owner, key), key);
    }
    for (const path of depth < MAX_HELPERS ? members.flatMap(({ callees }) => callees) : []) {
      const values = find(path);
      // In `helper.call(this)`, the helper is not the last.
      const index = values.findLastIndex(isHelper);
      const next = values[index] as object | undefined;
      const owner = values[index - 1];
      if (!next || followed.get(next)?.includes(owner)) continue;
      followed.set(next, [...(followed.get(next) ?? []), owner]);
      if (isNative(next)) add(slotOf(next, "BoundThis"), path[index]);
      else waiting.push({ helper: next, self: owner, depth: depth + 1 });
    }
  }
}

/** Adds what a class, or a function on its prototype, does with `this`. */
export function addStores(
  stores: Stores,
  code: object,
  prototype: object,
  isGetter: boolean,
): void {
  const parsed = unlessThrown(() => readCode(textOfCode(code)));
  if (!parsed) stores.unread = "no parser";
  const all = parsed?.members ?? [];
  const handing = all.filter(({ handsOnThis }) => handsOnThis);
  if (handing.length === 0) return;
  const members = [...handing, ...all.filter(({ kind }) => kind === "private static")];
  const find = finderFor(code, prototype);
  const takesValues = code === prototype.constructor && prototype.constructor.length > 0;
  // A base class that is called on `this` is looked at in its own right.
  const mayKeep = ([root = "", ...keys]: Path): boolean =>
    !/^(call|apply|bind)$/.test(keys.at(-1) ?? "") &&
    !(root in globalThis && find([root])[0] === Reflect.get(globalThis, root));
  try {
    addTables(stores, members, code, prototype);
    for (const { kind, receivers } of handing)
      if (isGetter || kind === "get" || takesValues) stores.elsewhere ||= receivers.some(mayKeep);
  } catch {
    // Code that calls only globals, such as `Object.freeze`, needs no inspector.
    if (handing.some(({ callees }) => callees.some(([root = ""]) => !(root in globalThis))))
      stores.unread = "no inspector";
  }
}
