// Which properties a module gives the global object.
import type { AnyNode } from "acorn";
import { keyName, stringOf, unwrap } from "./nodes.ts";
import { exportName, GLOBAL, originOf } from "./origins.ts";
import { assignedBy, lookUp } from "./scopes.ts";

/** The name of the global that an expression is, or "" for the global object itself. */
function globalName(node: AnyNode | undefined): string | undefined {
  const origin = node && originOf(node);
  return origin?.module === GLOBAL ? exportName(origin) : undefined;
}

/** `String(key)` for a string or a registered symbol, or for a variable that holds one. */
function keyText(expression: AnyNode): string | undefined {
  const key = unwrap(expression);
  const binding = key.type === "Identifier" ? lookUp(key.name, key) : undefined;
  const node = binding?.from && binding.path.length === 0 ? unwrap(binding.from) : key;
  if (node.type !== "CallExpression" || globalName(node.callee) !== "Symbol.for")
    return stringOf(node);
  const name = stringOf(node.arguments[0]);
  return name && `Symbol(${name})`;
}

function keysWrittenBy(node: AnyNode): (string | undefined)[] {
  if (node.type !== "CallExpression") {
    return assignedBy(node).map((target) => {
      if (target.type !== "MemberExpression" || globalName(target.object) !== "") return undefined;
      return target.computed ? keyText(target.property) : keyName(target.property);
    });
  }
  const [target, second] = node.arguments;
  if (!second || globalName(target) !== "") return [];
  const name = globalName(node.callee) ?? "";
  if (/^(Object|Reflect)\.(defineProperty|set)$/.test(name)) return [keyText(second)];
  if (name !== "Object.assign" || second.type !== "ObjectExpression") return [];
  return second.properties.map((item) => ("key" in item ? keyName(item.key, item.computed) : ""));
}

/** The keys that are written out, among those that these nodes set on the global object. */
export function findGlobalWrites(nodes: AnyNode[]): string[] {
  return [...new Set(nodes.flatMap(keysWrittenBy))].flatMap((key) => key || []);
}
