// Finds the WeakMaps in which a class keeps its fields: by hand, or because a compiler has turned
// `#private` into them. They are variables in the scope of the class's code.

import { lookInside } from "../../system/internals/inspector.ts";
import { util } from "../../system/node.ts";
import type { Store } from "./classes.ts";

const NAME = String.raw`(?<![.#\w$])[\w$]+(?:\.#?[\w$]+)*`;
/** The `callee` and `table` of `callee(this, table)`; a compiled import reads `(0, callee)(this)`. */
const CALL_WITH_THIS = new RegExp(
  String.raw`(${NAME})\)?\(\s*_?this\d*\s*(?:,\s*(${NAME})|[,)])`,
  "g",
);
const LOOK_UP = new RegExp(String.raw`(${NAME})\.(?:get|has)\(`, "g");
const TABLE_METHOD = /\.(get|set|has|add)$/;
/** A compiler's mark of the instances that may call private methods. */
const BRAND = /_(instances|brand)\d*$/;

function slot(value: object, name: string): unknown {
  return new Map(lookInside(value, "internalProperties")).get(`[[${name}]]`);
}

function member(owner: unknown, name: string): unknown {
  if (Object(owner) !== owner) return undefined;
  if (name.startsWith("#"))
    return new Map(lookInside(owner as object, "privateProperties")).get(name);
  try {
    return Reflect.get(owner as object, name);
  } catch {
    return undefined;
  }
}

/** Gives the value that a name such as `a.b` has for a function's code. */
function scopeOf(code: object): (name: string) => unknown {
  const scopes = Array.from((slot(code, "Scopes") ?? []) as ArrayLike<{ object: object }>);
  return (name) => {
    const path = name.split(".");
    const scope = scopes.find(({ object }) => Object.hasOwn(object, path[0] as string));
    return path.reduce<unknown>(member, scope?.object);
  };
}

/** `#amount`, for the `_amount` of esbuild, Babel and swc and the `_Money_amount` of tsc. */
function fieldName(variable: string): string {
  return `#${variable.replace(/^.*\.#?/, "").replace(/^_([A-Z][^_]*_)?/, "")}`;
}

function add(stores: Store[], name: string, table: unknown): void {
  const { isWeakMap, isWeakSet, isMap } = util.types;
  const isTable = isWeakMap(table) || isMap(table) || (isWeakSet(table) && !BRAND.test(name));
  if (isTable && !stores.some(([, other]) => other === table)) {
    stores.push([fieldName(name), table as Store[1]]);
  }
}

/** The tables that a function such as `const stateOf = (self) => states.get(self)` reads. */
function addFromHelper(stores: Store[], name: string, helper: object): void {
  add(stores, name, slot(helper, "BoundThis"));
  const source = Function.prototype.toString.call(helper);
  const tables = Array.from(source.matchAll(LOOK_UP), ([, table = ""]) => table);
  if (tables.length === 0) return;
  const find = scopeOf(helper);
  for (const table of tables) add(stores, table, find(table));
}

/** Adds the tables that a method or class gives `this` to. False where there is no inspector. */
export function addStores(stores: Store[], code: object, source: string): boolean {
  try {
    const find = scopeOf(code);
    const helpers = new Set<string>();
    for (const [, callee = "", table] of source.matchAll(CALL_WITH_THIS)) {
      const receiver = callee.replace(TABLE_METHOD, "");
      if (receiver !== callee) add(stores, receiver, find(receiver));
      else if (table) add(stores, table, find(table));
      helpers.add(callee);
    }
    for (const name of helpers) {
      const helper = find(name);
      if (typeof helper === "function") addFromHelper(stores, name, helper);
    }
    return true;
  } catch {
    return false;
  }
}
