// What there is to cover in a source file: its statements, functions and branches, by the rules
// of istanbul's instrumenter.
import type { AnyNode, IfStatement } from "acorn";
import { isFunction, keyName, unwrap, wrapped } from "../../syntax/nodes.ts";
import { placeOf } from "../../syntax/source.ts";
import { childrenOf, isType, parse } from "../../syntax/tree.ts";
import type { Entry, Place } from "./figures.ts";
import { type Hints, readHints } from "./hints.ts";

/** The code whose count says how often an item ran. Its offsets do not count a byte-order mark. */
export interface Probe extends Pick<AnyNode, "start" | "end"> {
  /** The code is in a class but in no function: in the value of a field, or after `extends`. */
  field?: "static" | "instance" | "base";
  /** The code is a function, and what counts is how often it is made, not how often it is called. */
  isFunction?: boolean;
  /**
   * A statement that runs before each run of this code. After an early return, V8's count holds
   * only up to the next `||` or `?`, and then falls back to that of the whole block.
   */
  after?: Probe;
}

/** An entry of the figures, while its runs are counted. */
export interface Item extends Entry {
  count: number;
  probe: Probe;
  /** For an `else` that is not written: the runs of the `if` that took the other way. */
  less?: Probe;
}

const STATEMENT =
  /^(Expression|Break|Continue|Debugger|Return|Throw|Try|If|For|ForIn|ForOf|While|DoWhile|Switch|With|Labeled)Statement$/;
const REPEATED = /^(For|ForIn|ForOf|While|DoWhile)Statement$/;
const DECLARES = /^(VariableDeclaration|ExportNamedDeclaration)$/;
const FIELD = /^(PropertyDefinition|AccessorProperty)$/;

/** In `a && (b || c)`, the three names are the ways of one branch. */
function operandsOf(node: AnyNode, hints: Hints): AnyNode[] {
  const operands: AnyNode[] = [];
  const rest = [node];
  for (let next = rest.pop(); next; next = rest.pop()) {
    const inner = unwrap(next);
    if (hints.before(inner) === "next") continue;
    if (inner.type === "LogicalExpression") rest.push(inner.right, inner.left);
    else operands.push(next);
  }
  return operands;
}

function isFieldValue(node: AnyNode): boolean {
  return FIELD.test(node.parent?.type ?? "") && Reflect.get(Object(node.parent), "value") === node;
}

/** Which part of a class a node begins, if it is one that V8 runs apart from the methods. */
function fieldOf(node: AnyNode): Probe["field"] {
  const { parent } = node;
  if (node.type === "StaticBlock") return "static";
  if (!parent) return undefined;
  if (isFieldValue(node)) return Reflect.get(parent, "static") ? "static" : "instance";
  return "superClass" in parent && parent.superClass === node ? "base" : undefined;
}

function nameOf(node: AnyNode | undefined): string | undefined {
  if (!node || node.type.startsWith("Class") || Reflect.get(node, "computed")) return undefined;
  const name: AnyNode | undefined = Reflect.get(node, "id") ?? Reflect.get(node, "key");
  return name?.type === "PrivateIdentifier" ? `#${name.name}` : name && keyName(name);
}

function isIgnored(code: AnyNode, hints: Hints): boolean {
  const node = unwrap(code);
  return hints.before(node) === "next" || hints.isOnIgnoredLine(node);
}

/** A way is left out together with all that it does. */
function isWayIgnored(way: AnyNode, hints: Hints): boolean {
  const inside =
    way.type === "BlockStatement" ? way.body : way.type === "SwitchCase" ? way.consequent : [];
  return isIgnored(way, hints) || (inside.length > 0 && inside.every(hints.isOnIgnoredLine));
}

/** The items of a source, less those that its comments leave out. Throws if it does not parse. */
export function outline(file: string, text: string): Item[] {
  const tree = parse(text, file);
  const hints = readHints(tree);
  const items: Item[] = [];
  /** The last statement that is sure to run before the code that is being visited. */
  let after: Probe | undefined;
  /** The part of a class that this code lies in. */
  let field: Probe["field"];

  function place({ start, end }: AnyNode): Place {
    return [...placeOf(tree.lineStarts, start), ...placeOf(tree.lineStarts, end)];
  }

  function probe(code: AnyNode): Probe {
    const node = unwrap(code);
    const { start, end } = node;
    return { start, end, isFunction: isFunction(node), field, after };
  }

  function add(kind: Item["kind"], shown: AnyNode, code: AnyNode, name?: string): Item {
    const item = { kind, place: place(shown), name, probe: probe(code), count: 0 };
    items.push(item);
    return item;
  }

  function addStatement(node: AnyNode): void {
    const shown = node.type === "ParenthesizedExpression" ? unwrap(node) : node;
    if (!isIgnored(node, hints)) after = add("statement", shown, node).probe;
  }

  function addFunction(node: AnyNode, body: AnyNode): void {
    const { parent } = node;
    const isMethod =
      parent?.type === "MethodDefinition" ||
      (parent?.type === "Property" && (parent.method || parent.kind !== "init"));
    const whole = isMethod ? parent : node;
    after = field = undefined;
    if (!isIgnored(whole, hints))
      add("function", whole, body, nameOf(node) ?? nameOf(wrapped(node).parent));
    if (body.type !== "BlockStatement") addStatement(body);
  }

  /** With `less`, a further way is taken whenever that one is not. */
  function addBranch(name: string, node: AnyNode, ways: AnyNode[], less?: AnyNode): void {
    const added = ways
      .filter((way) => !isWayIgnored(way, hints))
      .map((way) => add("way", name === "if" ? node : unwrap(way), way, name));
    if (less) added.push(Object.assign(add("way", node, node, name), { less: probe(less) }));
    if (added[0]) added[0].branch = place(node);
  }

  /** Adds the node's own items, and gives the nodes to go on with. */
  function addOwn(node: AnyNode): AnyNode[] {
    if (STATEMENT.test(node.type) && Reflect.get(node, "directive") === undefined)
      addStatement(node);
    if (isFunction(node)) addFunction(node, node.body);
    if (node.type === "VariableDeclarator" && node.init) addStatement(node.init);
    if (node.type === "ConditionalExpression")
      addBranch("cond-expr", node, [node.consequent, node.alternate]);
    if (node.type === "SwitchStatement") addBranch("switch", node, node.cases);
    if (node.type === "AssignmentPattern") addBranch("default-arg", node, [node.right]);
    if (node.type === "IfStatement") return addIf(node);
    if (node.type !== "LogicalExpression") return childrenOf(node);
    const operands = operandsOf(node, hints);
    addBranch("binary-expr", node, operands);
    return operands;
  }

  function addIf(node: IfStatement): AnyNode[] {
    const hint = hints.before(node);
    const { consequent, alternate } = node;
    const ways = [hint !== "if" && consequent, hint !== "else" && alternate].filter((way) => !!way);
    const lacksElse = !alternate && hint !== "else" && !isIgnored(node, hints);
    addBranch("if", node, ways, lacksElse ? consequent : undefined);
    return [node.test, ...ways];
  }

  function visit(node: AnyNode): void {
    if (isType(node) || (node.parent && hints.before(node) === "next")) return;
    const [before, outer] = [after, field];
    field = fieldOf(node) ?? field;
    if (isFieldValue(node)) {
      after = undefined;
      addStatement(node);
    }
    const children = addOwn(node);
    const isStatement = STATEMENT.test(node.type) || node.type === "VariableDeclarator";
    const own = isStatement ? after : before;
    if (REPEATED.test(node.type)) after = undefined;
    const isList = "body" in node ? Array.isArray(node.body) : node.type === "SwitchCase";
    const inside = after;
    for (const child of children) {
      visit(child);
      if (!isList && !DECLARES.test(node.type)) after = inside;
    }
    if (!DECLARES.test(node.type)) after = own;
    field = outer;
  }

  if (!hints.ignoresFile) visit(tree.program);
  return items;
}
