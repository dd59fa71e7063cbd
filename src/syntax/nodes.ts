// Small questions about one node.
import type { AnyNode, MemberExpression } from "acorn";

/** A call or a `new`. */
export type Call = Extract<AnyNode, { callee: unknown }>;

const FUNCTIONS = new Set(["ArrowFunctionExpression", "FunctionExpression", "FunctionDeclaration"]);
const WRAPPER =
  /^(Parenthesized|Chain|TS(As|NonNull|Satisfies|Instantiation))Expression$|^TSTypeAs/;

/** What a node wraps, if it only wraps. Compilers call an import as `(0, name)`, to give it no `this`. */
function wrappedBy(node: AnyNode): AnyNode | undefined {
  if (node.type === "SequenceExpression" && node.expressions.length === 2)
    return node.expressions[0]?.type === "Literal" ? node.expressions[1] : undefined;
  return "expression" in node && WRAPPER.test(node.type) ? (node.expression as AnyNode) : undefined;
}

/** An expression without what leaves its value as it is: parentheses, types, and a leading `0,`. */
export function unwrap(node: AnyNode): AnyNode {
  const inner = wrappedBy(node);
  return inner ? unwrap(inner) : node;
}

/** An expression with all that `unwrap` would take off. Its parent is what uses the value. */
export function wrapped(node: AnyNode): AnyNode {
  return node.parent && wrappedBy(node.parent) ? wrapped(node.parent) : node;
}

/** The call or `new` of which an expression is the function. */
export function callOf(node: AnyNode): Call | undefined {
  const use = wrapped(node);
  return use.parent && "callee" in use.parent && use.parent.callee === use ? use.parent : undefined;
}

/** The text of a string that is written out. */
export function stringOf(expression: AnyNode | null | undefined): string | undefined {
  const node = expression && unwrap(expression);
  if (node?.type === "Literal") return typeof node.value === "string" ? node.value : undefined;
  if (node?.type !== "TemplateLiteral" || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

/** The name of a property, where that is written out. */
export function keyName(key: AnyNode, computed = false): string | undefined {
  if (key.type === "Literal") return String(key.value);
  return key.type === "Identifier" && !computed ? key.name : stringOf(key);
}

/** The name of the property that a member reads, where that is written out. */
export function propertyName({ property, computed }: MemberExpression): string | undefined {
  return keyName(property, computed);
}

/** Whether a node is a function of any kind. A method's is its `value`. */
export function isFunction(node: AnyNode): node is Extract<AnyNode, { generator: boolean }> {
  return FUNCTIONS.has(node.type);
}

/** The nearest node around this one that passes a test. */
export function around(node: AnyNode, test: (outer: AnyNode) => boolean): AnyNode | undefined {
  let outer = node.parent;
  while (outer && !test(outer)) outer = outer.parent;
  return outer;
}

/** The member or call that is applied to an expression. */
export function linkAfter(node: AnyNode): AnyNode | undefined {
  const use = wrapped(node);
  return use.parent && linkBefore(use.parent) === use ? use.parent : undefined;
}

/** What a member or a call is applied to. */
export function linkBefore(node: AnyNode): AnyNode | undefined {
  if (node.type === "MemberExpression") return node.object;
  return node.type === "CallExpression" ? node.callee : undefined;
}

/** A chain of members and calls, from its last link to what it starts with. Parentheses end it. */
export function chainOf(node: AnyNode): AnyNode[] {
  const before = linkBefore(node);
  return before ? [node, ...chainOf(before)] : [node];
}
