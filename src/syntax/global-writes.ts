// Which properties a module gives the global object.
import type { AnyNode } from "acorn";
import { around, keyName, stringOf, unwrap, wrapped } from "./nodes.ts";
import { globalName, type KnownValue, originOf } from "./origins.ts";
import { assignedBy, lookUp } from "./scopes.ts";

/** `String(key)` for a string or a registered symbol, or for a variable that holds one. */
function keyText(expression: AnyNode): string | undefined {
  const key = unwrap(expression);
  const binding = key.type === "Identifier" ? lookUp(key.name, key) : undefined;
  const node = binding?.from && binding.path.length === 0 ? unwrap(binding.from) : key;
  const isSymbol =
    node.type === "CallExpression" && globalName(originOf(node.callee)) === "Symbol.for";
  return isSymbol ? `Symbol(${stringOf(node.arguments[0])})` : stringOf(node);
}

/** The keys that are set where the global object is used. */
function keysSetAt(use: AnyNode): (string | undefined)[] {
  const user = use.parent;
  if (user?.type === "MemberExpression") {
    if (!around(user, (outer) => assignedBy(outer).includes(user))) return [];
    return [user.computed ? keyText(user.property) : keyName(user.property)];
  }
  if (user?.type !== "CallExpression" || user.arguments[0] !== use) return [];
  const [name = "", second] = [globalName(originOf(user.callee)), user.arguments[1]];
  if (second && /^(Object|Reflect)\.(defineProperty|set)$/.test(name)) return [keyText(second)];
  if (name !== "Object.assign" || second?.type !== "ObjectExpression") return [];
  return second.properties.map((item) => ("key" in item ? keyName(item.key, item.computed) : ""));
}

/** The keys that a module sets on the global object, as far as they are written out. */
export function findGlobalWrites(values: KnownValue[]): string[] {
  const uses = values.filter(({ origin }) => globalName(origin) === "");
  const keys = uses.flatMap(({ node }) => keysSetAt(wrapped(node)));
  return [...new Set(keys.flatMap((key) => key || []))];
}
