// The functions of a file that declare tests, by themselves or through others of the file.
import type { AnyNode } from "acorn";
import { ensure } from "../system/maps.ts";
import { around, callOf, isFunction, stringOf, unwrap, wrapped } from "./nodes.ts";
import { knownCalls, type Origin } from "./origins.ts";
import { lookUp } from "./scopes.ts";
import { nodeAt } from "./source.ts";
import type { Tree } from "./tree.ts";

type FunctionNode = Extract<AnyNode, { generator: boolean }>;

/** A function that declares tests, and is not itself the body of a test or a group. */
export interface Holder {
  node: FunctionNode;
  /** It is handed on as a value, so that the tree does not show when it is called. */
  isCallback: boolean;
  callsDone: boolean;
  /** Its own tests, each with its description if that is written out. */
  tests: { start: number; description: string | undefined }[];
}

/** Which of our functions that declare tests, or end them, an origin is. A helper may pass it on. */
function apiOf({ module, path }: Origin): string | undefined {
  const name = path.at(-1) ?? "";
  if (/^(TEST|TEST_RUN|test_group|test_done)$/.test(name)) return name;
  const [first = ""] = path;
  return module === "tapcheck/describe" && /^(describe|it|test)$/.test(first) ? first : undefined;
}

/** The names in a file that stand for each of its functions, other than where they are declared. */
function findUses(nodes: AnyNode[]): Map<AnyNode, AnyNode[]> {
  const uses = new Map<AnyNode, AnyNode[]>();
  for (const node of nodes) {
    if (node.type !== "Identifier" || Reflect.get(Object(node.parent), "id") === node) continue;
    const from = lookUp(node.name, node)?.from;
    const value = from && unwrap(from);
    if (value && isFunction(value)) ensure(uses, value, () => []).push(node);
  }
  return uses;
}

/** The holders of a file. */
export function findHolders({ nodes }: Tree): Holder[] {
  const calls = knownCalls(nodes).filter(({ origin }) => apiOf(origin));
  const bodies = new Set<AnyNode>(calls.flatMap(({ call }) => call.arguments.map(unwrap)));
  const holders = new Map<AnyNode, Holder>();
  let uses: Map<AnyNode, AnyNode[]> | undefined;

  /** Makes a holder of the function around a site, and of those that use that function. */
  const hold = (site: AnyNode): Holder | undefined => {
    const node = around(site, isFunction) as FunctionNode | undefined;
    if (!node || bodies.has(node)) return undefined;
    const known = holders.get(node);
    if (known) return known;
    uses ??= findUses(nodes);
    const { parent } = wrapped(node);
    const isVariable =
      parent?.type === "VariableDeclarator" &&
      parent.id.type === "Identifier" &&
      lookUp(parent.id.name, parent)?.from !== undefined;
    const isNamed = node.type === "FunctionDeclaration" || isVariable;
    const users = [...(uses.get(node) ?? []), ...(isNamed ? [] : [node])];
    const isCallback = users.some((user) => !callOf(user) && !bodies.has(user));
    const holder: Holder = { node, isCallback, callsDone: false, tests: [] };
    holders.set(node, holder);
    users.forEach(hold);
    return holder;
  };

  for (const { call, origin } of calls) {
    const holder = hold(call);
    const api = apiOf(origin);
    if (holder && api === "test_done") holder.callsDone = true;
    if (!holder || !api?.startsWith("TEST")) continue;
    const texts = call.arguments.length > 2 ? [] : call.arguments.map(stringOf);
    holder.tests.push({ start: call.start, description: texts[0] ?? texts[1] });
  }
  return [...holders.values()];
}

/**
 * Whether a file has an async function that could hang before it has declared all its tests: a
 * holder, or one that the file starts and leaves, which may declare them through other files.
 */
export function hasAsyncTests(tree: Tree): boolean {
  const functions = tree.nodes.filter((node) => isFunction(node) && node.async);
  if (functions.length === 0) return false;
  const uses = findUses(tree.nodes);
  const isLeft = (use: AnyNode): boolean =>
    !!callOf(use) && !around(use, (outer) => isFunction(outer) || outer.type === "AwaitExpression");
  const leavesOne = functions.some((node) => isLeft(node) || uses.get(node)?.some(isLeft));
  return leavesOne || findHolders(tree).some(({ node }) => node.async);
}

/** The innermost function at an offset. A method's name counts as part of it. */
export function functionAt(source: Tree, offset: number): AnyNode | undefined {
  const node = nodeAt(source, offset);
  if (!node || isFunction(node)) return node;
  const member = Reflect.get(Object(node.parent), "key") === node ? node.parent : node;
  const value = member && "key" in member ? Reflect.get(member, "value") : undefined;
  return value && isFunction(value) ? value : around(node, isFunction);
}

/** Whether a file's own statements await anything. */
export function hasTopLevelAwait({ nodes }: Tree): boolean {
  const awaits = (node: AnyNode): boolean =>
    node.type === "AwaitExpression" ||
    (node.type === "ForOfStatement" && node.await) ||
    (node.type === "VariableDeclaration" && node.kind === "await using");
  return nodes.some((node) => awaits(node) && !around(node, isFunction));
}
