// What the text of one function or class tells about where it may keep an object's state.
import type { AnyNode } from "acorn";
import { remembering } from "../system/maps.ts";
import { around, keyName, linkBefore, unwrap, wrapped } from "./nodes.ts";
import { lookUp } from "./scopes.ts";
import { parse } from "./tree.ts";

/** `this` or a variable from outside the code, and the properties that are read from it. */
export type Path = string[];

/** A function, or one member of a class. */
export interface Member {
  kind: "function" | "constructor" | "method" | "get" | "set" | "field" | "private static";
  /** It uses `this` as a value, and not only to reach a property or to return it. */
  handsOnThis: boolean;
  /** All that it names from outside. */
  paths: Path[];
  /** Of those, what leads to the functions that it calls with `this` or a variable of its own. */
  callees: Path[];
  /** The callees of the calls that have `this` itself as an argument. Empty if not a path. */
  receivers: Path[];
}

/** What a function or a class does, and the `#private` fields that it declares for instances. */
export interface Code {
  members: Member[];
  privates: string[];
}

/** `toString` gives a method in a form that can stand only in a class. */
const EXPRESSION = /^(class\b(?!\s*\()|(async\s+)?function\b|(async\s*)?(\(|[\w$]+\s*=>))/;

/** Ends a path whose last key is computed. */
export const ANY_KEY = "\0any";

/** Whether a node is `this`, `new.target`, or a name from outside. The code's own name is one such. */
function isRoot(node: AnyNode, whole: AnyNode): boolean {
  if (node.type === "MetaProperty") return node.meta.name === "new";
  if (node.type !== "Identifier") return node.type === "ThisExpression";
  const binding = lookUp(node.name, node);
  return !binding || binding.from === whole;
}

function pathFrom(root: AnyNode): Path {
  const path = [root.type === "Identifier" ? root.name : "this"];
  if (root.type === "MetaProperty") path.push("constructor");
  for (let node = wrapped(root); node.parent?.type === "MemberExpression"; ) {
    const { object, property, computed } = node.parent;
    const key =
      property.type === "PrivateIdentifier" ? `#${property.name}` : keyName(property, computed);
    if (object !== node) break;
    if (key === undefined) return [...path, ANY_KEY];
    path.push(key);
    node = wrapped(node.parent);
  }
  return path;
}

/** What a chain of members and calls starts from. */
function startOf(expression: AnyNode): AnyNode {
  const before = linkBefore(unwrap(expression));
  return before ? startOf(before) : unwrap(expression);
}

function isHandedOn(node: AnyNode): boolean {
  const user = node.type === "ThisExpression" && wrapped(node).parent;
  if (!user || user.type === "ReturnStatement") return false;
  return user.type !== "MemberExpression" || user.object !== wrapped(node);
}

function describe(kind: Member["kind"], nodes: AnyNode[], whole: AnyNode): Member {
  const roots = nodes.filter((node) => isRoot(node, whole));
  const pathsIn = (outer: AnyNode | undefined): Path[] =>
    roots.filter(({ start }) => outer && start >= outer.start && start < outer.end).map(pathFrom);
  const isOwn = (node: AnyNode): boolean =>
    node.type === "ThisExpression" || (node.type === "Identifier" && !isRoot(node, whole));
  // In `keep(Object.freeze(this))`, the inner call may give back what it was given.
  const holdsOwn = (argument: AnyNode): boolean => {
    const node = unwrap(argument);
    if (node.type === "ObjectExpression")
      return node.properties.some((one) => one.type === "Property" && holdsOwn(one.value));
    return node.type === "CallExpression" ? node.arguments.some(holdsOwn) : isOwn(node);
  };
  const [callees, receivers]: [Path[], Path[]] = [[], []];
  for (const call of nodes) {
    if (!("callee" in call) || !call.arguments.some(holdsOwn)) continue;
    const start = startOf(call.callee);
    // After `const table = tableFor(name)`, a call of `table.get` leads to `tableFor`.
    const value = start.type === "Identifier" ? lookUp(start.name, start)?.from : undefined;
    callees.push(...pathsIn(call.callee), ...(value === whole ? [] : pathsIn(value)));
    if (!call.arguments.map(unwrap).some(isHandedOn)) continue;
    if (isRoot(start, whole)) receivers.push(pathFrom(start));
    // What a method does with a visitor that it is given is the business of its caller.
    else if (kind !== "method") receivers.push([]);
  }
  const paths = roots.map(pathFrom);
  return { kind, handsOnThis: nodes.some(isHandedOn), paths, callees, receivers };
}

function read(text: string): Code {
  const { nodes } = parse(EXPRESSION.test(text) ? `(${text})` : `(class { ${text} })`);
  // After the program, its statement and the parentheses.
  const whole = nodes[3] as AnyNode;
  if (whole.type !== "ClassExpression")
    return { members: [describe("function", nodes, whole)], privates: [] };
  const members = new Map<AnyNode | undefined, AnyNode[]>(whole.body.body.map((one) => [one, []]));
  for (const node of nodes) members.get(around(node, (outer) => members.has(outer)))?.push(node);
  const code: Code = { members: [], privates: [] };
  for (const member of whole.body.body) {
    if (member.type === "StaticBlock") continue;
    const isPrivate = member.key.type === "PrivateIdentifier";
    const isField = member.type === "PropertyDefinition";
    const kind = member.static && isPrivate ? "private static" : isField ? "field" : member.kind;
    code.members.push(describe(kind, members.get(member) ?? [], whole));
    if (isField && isPrivate && !member.static)
      code.privates.push(`#${Reflect.get(member.key, "name")}`);
  }
  return code;
}

/**
 * Reads the text that `toString` gives for a function or a class. Throws if it cannot. A base class
 * is asked about again for each class that extends it.
 */
export const readCode: (text: string) => Code = remembering(read);
