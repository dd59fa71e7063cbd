// Finds the WeakMaps in which a class keeps its fields: by hand, or because a compiler has turned
// `#private` into them. The syntax tree tells which variables the class's code reaches when it hands
// `this` on, the inspector gives their values, and a table counts if an instance is in it.

import { type Member, type Path, readCode } from "../../syntax/hand-offs.ts";
import { attempt } from "../../system/attempt.ts";
import { privateFields, scopesOf, slotOf } from "../../system/internals/inspector.ts";
import { util } from "../../system/node.ts";
import { isNative, textOfCode } from "./code.ts";

/** Where a class keeps state outside its instances. */
export interface Stores {
  /** Each table, with the variable that holds it. */
  tables: Map<WeakMap<object, unknown> | WeakSet<object>, string>;
  /** A getter, or a class that is given values, hands `this` to code that may keep state for it. */
  elsewhere?: boolean;
  /** Why there may be further tables, which could not be looked for. */
  unread?: "no inspector" | "no parser";
}

/** How many helpers, each called by the one before, are followed. */
const MAX_HELPERS = 4;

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

function member(owner: unknown, name: string): unknown {
  if (Object(owner) !== owner) return undefined;
  if (name.startsWith("#")) return new Map(privateFields(owner as object)).get(name);
  const read = attempt(() => Reflect.get(owner as object, name));
  return read.threw ? undefined : read.value;
}

/** Adds the tables that a class's method, its constructor or the class itself gives `this` to. */
export function addStores(stores: Stores, code: object, prototype: object, role: string): void {
  const add = (value: unknown, name = ""): void => {
    const { isWeakMap, isWeakSet, isMap } = util.types;
    if ((isWeakMap(value) || isWeakSet(value) || isMap(value)) && !stores.tables.has(value))
      stores.tables.set(value, name);
  };
  const helpers = new Map<object, { self: unknown; name: string; depth: number }>();
  const search = (members: Member[], find: (path: Path) => unknown[], depth: number): void => {
    for (const path of members.flatMap(({ paths }) => paths))
      for (const [index, value] of find(path).entries()) add(value, path[index]);
    for (const path of depth < MAX_HELPERS ? members.flatMap(({ callees }) => callees) : []) {
      const values = find(path);
      // In `helper.call(this)`, the helper is not the last.
      const index = values.findLastIndex(
        (value) => typeof value === "function" && !isBuiltIn(value),
      );
      const helper = values[index] as object | undefined;
      if (helper && !helpers.has(helper))
        helpers.set(helper, { self: values[index - 1], name: path[index] ?? "", depth: depth + 1 });
    }
  };
  const parsed = attempt(() => readCode(textOfCode(code)).members);
  if (parsed.threw) {
    stores.unread = "no parser";
    return;
  }
  const all = parsed.value as Member[];
  const handing = all.filter(({ handsOnThis }) => handsOnThis);
  if (handing.length === 0) return;
  const find = finderFor(code, prototype);
  try {
    search([...handing, ...all.filter(({ kind }) => kind === "private static")], find, 0);
    for (const [helper, { self, name, depth }] of helpers) {
      if (isNative(helper)) add(slotOf(helper, "BoundThis"), name);
      else search(readCode(textOfCode(helper)).members, finderFor(helper, self), depth);
    }
    const takesValues = role === "constructor" && Reflect.get(code, "length") > 0;
    for (const { kind, receivers } of handing) {
      const isOwnWork = kind === "get" || role === "get" || (takesValues && kind !== "method");
      const keeps = ([root, ...keys]: Path): boolean =>
        root === undefined
          ? isOwnWork
          : (isOwnWork || takesValues) &&
            !isGlobal(root, find([root])[0]) &&
            !/^(call|apply|bind)$/.test(keys.at(-1) ?? "");
      stores.elsewhere ||= receivers.some(keeps);
    }
  } catch {
    const callees = handing.flatMap((one) => one.callees);
    if (callees.some(([root = ""]) => root !== "this" && !(root in globalThis)))
      stores.unread = "no inspector";
  }
}

/** Whether a function is the language's own. One that `bind` has made is native, but is not. */
function isBuiltIn(code: object): boolean {
  return isNative(code) && !String(Reflect.get(code, "name")).startsWith("bound ");
}

function isGlobal(name: string, value: unknown): boolean {
  return value !== undefined && value === Reflect.get(globalThis, name);
}
