// What there is to cover in a source file: its statements, functions and branches, by the rules
// of istanbul's instrumenter.
import type { AnyNode, IfStatement } from "acorn";
import { isFunction, keyName, unwrap, wrapped } from "../../syntax/nodes.ts";
import { childrenOf, isType, parse } from "../../syntax/tree.ts";
import { type Hints, readHints } from "./hints.ts";

/** A stretch of a source's text, less any byte-order mark. */
export type Span = Pick<AnyNode, "start" | "end">;

/** The code whose count says how often an item ran. */
export interface Probe extends Span {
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

/** A statement, a function, or one way through a branch. */
export interface Item extends Span {
  kind: "statement" | "function" | "way";
  /** A function's name, or istanbul's word for the type of a branch. */
  name?: string;
  /** The branch that a way belongs to. All its ways share this object. */
  branch?: Span;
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

/** Which part of a class a node begins, if it is one that V8 runs apart from the methods. */
function fieldOf(node: AnyNode): Probe["field"] {
  const { parent } = node;
  if (node.type === "StaticBlock") return "static";
  if (parent && "superClass" in parent && parent.superClass === node) return "base";
  if (!parent || !FIELD.test(parent.type) || Reflect.get(parent, "value") !== node)
    return undefined;
  return Reflect.get(parent, "static") ? "static" : "instance";
}

function nameOf(node: AnyNode | undefined): string | undefined {
  if (!node || node.type.startsWith("Class") || Reflect.get(node, "computed")) return undefined;
  const name: AnyNode | undefined = Reflect.get(node, "id") ?? Reflect.get(node, "key");
  return name?.type === "PrivateIdentifier" ? `#${name.name}` : name && keyName(name);
}

class Outliner {
  readonly items: Item[] = [];
  readonly #hints: Hints;
  #field: Probe["field"];
  #after: Probe | undefined;

  constructor(hints: Hints) {
    this.#hints = hints;
  }

  visit(node: AnyNode): void {
    if (isType(node) || (node.parent && this.#hints.before(node) === "next")) return;
    const [outer, before] = [this.#field, this.#after];
    const field = fieldOf(node);
    if (field) this.#field = field;
    if (field && FIELD.test(node.parent?.type ?? "")) {
      this.#after = undefined;
      this.#statement(node);
    }
    if (isFunction(node)) this.#field = this.#after = undefined;
    const children = this.#list(node);
    const isStatement = STATEMENT.test(node.type) || node.type === "VariableDeclarator";
    const own = isStatement ? this.#after : before;
    if (REPEATED.test(node.type)) this.#after = undefined;
    const isList = "body" in node ? Array.isArray(node.body) : node.type === "SwitchCase";
    const inside = this.#after;
    for (const child of children) {
      this.visit(child);
      if (!isList && !DECLARES.test(node.type)) this.#after = inside;
    }
    if (!DECLARES.test(node.type)) this.#after = own;
    this.#field = outer;
  }

  /** Lists the node's own items, and gives the nodes to go on with. */
  #list(node: AnyNode): AnyNode[] {
    if (STATEMENT.test(node.type) && Reflect.get(node, "directive") === undefined)
      this.#statement(node);
    // An abstract method or an overload has no body.
    if (isFunction(node) && node.body) this.#function(node, node.body);
    switch (node.type) {
      case "VariableDeclarator":
        if (node.init) this.#statement(node.init);
        break;
      case "IfStatement":
        return this.#if(node);
      case "LogicalExpression": {
        const operands = operandsOf(node, this.#hints);
        this.#branch("binary-expr", node, operands);
        return operands;
      }
      case "ConditionalExpression":
        this.#branch("cond-expr", node, [node.consequent, node.alternate]);
        break;
      case "SwitchStatement":
        this.#branch("switch", node, node.cases);
        break;
      case "AssignmentPattern":
        this.#branch("default-arg", node, [node.right]);
        break;
    }
    return childrenOf(node);
  }

  #probe(code: AnyNode): Probe {
    const node = unwrap(code);
    const { start, end } = node;
    return { start, end, isFunction: isFunction(node), field: this.#field, after: this.#after };
  }

  #isIgnored(code: AnyNode): boolean {
    const node = unwrap(code);
    return this.#hints.before(node) === "next" || this.#hints.isOnIgnoredLine(node);
  }

  #statement(node: AnyNode): void {
    if (this.#isIgnored(node)) return;
    const probe = this.#probe(node);
    const { start, end } = node.type === "ParenthesizedExpression" ? probe : node;
    this.items.push({ kind: "statement", start, end, probe });
    this.#after = probe;
  }

  #function(node: AnyNode, body: AnyNode): void {
    const { parent } = node;
    const isMethod =
      parent?.type === "MethodDefinition" ||
      (parent?.type === "Property" && (parent.method || parent.kind !== "init"));
    const whole = isMethod ? parent : node;
    if (!this.#isIgnored(whole)) {
      const { start, end } = whole;
      const name = nameOf(node) ?? nameOf(wrapped(node).parent);
      this.items.push({ kind: "function", start, end, name, probe: this.#probe(body) });
    }
    if (body.type !== "BlockStatement") this.#statement(body);
  }

  /** A way is left out together with all that it does. */
  #isWayIgnored(way: AnyNode): boolean {
    const inside =
      way.type === "BlockStatement" ? way.body : way.type === "SwitchCase" ? way.consequent : [];
    return this.#isIgnored(way) || (inside.length > 0 && inside.every(this.#hints.isOnIgnoredLine));
  }

  #branch(name: string, node: AnyNode, ways: AnyNode[]): Span {
    const branch = { start: node.start, end: node.end };
    for (const way of ways.filter((one) => !this.#isWayIgnored(one))) {
      const probe = this.#probe(way);
      const { start, end } = name === "if" ? branch : probe;
      this.items.push({ kind: "way", start, end, name, branch, probe });
    }
    return branch;
  }

  #if(node: IfStatement): AnyNode[] {
    const hint = this.#hints.before(node);
    const { consequent, alternate } = node;
    const ways = [hint !== "if" && consequent, hint !== "else" && alternate].filter((way) => !!way);
    const branch = this.#branch("if", node, ways);
    if (!alternate && hint !== "else" && !this.#isIgnored(node)) {
      const [probe, less] = [this.#probe(node), this.#probe(consequent)];
      this.items.push({ kind: "way", ...branch, name: "if", branch, probe, less });
    }
    return [node.test, ...ways];
  }
}

/** The items of a source, less those that its comments leave out. Throws if it does not parse. */
export function outline(file: string, text: string): Item[] {
  const tree = parse(text, file);
  const hints = readHints(tree);
  const outliner = new Outliner(hints);
  if (!hints.ignoresFile) outliner.visit(tree.program);
  return outliner.items;
}
