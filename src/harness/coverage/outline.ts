// What there is to cover in a source file: its statements, functions and branches, by the rules
// of istanbul's instrumenter.
import type { AnyNode, IfStatement, LogicalExpression } from "acorn";
import { AddedCode } from "./added-code.ts";
import { type Ignored, readIgnoreComments } from "./ignore-comments.ts";
import { type Span, type SyntaxTree, syntaxTree } from "./syntax-tree.ts";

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
const FUNCTION = /^(FunctionDeclaration|FunctionExpression|ArrowFunctionExpression)$/;
const REPEATED = /^(For|ForIn|ForOf|While|DoWhile)Statement$/;
const DECLARES = /^(VariableDeclaration|ExportNamedDeclaration)$/;

function childrenOf(node: AnyNode): AnyNode[] {
  return Object.values(node)
    .flat()
    .filter((value) => typeof value?.type === "string");
}

/** In `a && (b || c)`, the three names are the ways of one branch. */
function operandsOf(node: AnyNode): AnyNode[] {
  const operands: AnyNode[] = [];
  const rest = [node];
  for (let next = rest.pop(); next; next = rest.pop()) {
    if (next.type === "LogicalExpression") rest.push(next.right, next.left);
    else operands.push(next);
  }
  return operands;
}

class Outliner {
  readonly items: Item[] = [];
  readonly #text: string;
  readonly #tree: SyntaxTree;
  readonly #added: AddedCode;
  readonly #ignored: Ignored;
  #field: Probe["field"];
  #after: Probe | undefined;

  constructor(text: string, tree: SyntaxTree, ignored: Ignored) {
    this.#text = text;
    this.#tree = tree;
    this.#added = new AddedCode(tree, text);
    this.#ignored = ignored;
  }

  visit(node: AnyNode, parent?: AnyNode): void {
    if (parent && this.#isLeftOut(node)) return;
    const wrapper = this.#added.wrapperOf(node);
    const outer = this.#field;
    if (node.type === "PropertyDefinition") this.#field = node.static ? "static" : "instance";
    else if (node.type === "StaticBlock") this.#field = "static";
    else if (FUNCTION.test(node.type)) this.#field = undefined;
    else if (parent && "superClass" in parent && parent.superClass === node) this.#field = "base";
    const before = this.#after;
    const isBody = FUNCTION.test(node.type) || node.type === "PropertyDefinition";
    if (isBody) this.#after = undefined;
    const children = wrapper ? [wrapper.body] : this.#list(node, parent);
    const isStatement = STATEMENT.test(node.type) || node.type === "VariableDeclarator";
    const own = isStatement ? this.#after : before;
    if (REPEATED.test(node.type)) this.#after = undefined;
    const isList = "body" in node ? Array.isArray(node.body) : node.type === "SwitchCase";
    const inside = this.#after;
    for (const child of children) {
      if (child) this.visit(child, node);
      if (!isList && !DECLARES.test(node.type)) this.#after = inside;
    }
    if (!DECLARES.test(node.type)) this.#after = own;
    this.#field = outer;
  }

  /** Lists the node's own items, and gives the nodes to go on with. */
  #list(node: AnyNode, parent: AnyNode | undefined): (AnyNode | null | undefined)[] {
    const isDirective = "directive" in node && node.directive !== undefined;
    if (STATEMENT.test(node.type) && !isDirective && !this.#added.isStatement(node, parent))
      this.#statement(this.#added.exportedValueOf(node) ?? node);
    switch (node.type) {
      case "VariableDeclarator":
        if (node.init && !this.#added.isValue(node.init, node.id)) this.#statement(node.init);
        break;
      case "PropertyDefinition":
        if (node.value && !this.#added.isExpression(node.value)) this.#statement(node.value);
        break;
      case "CallExpression":
        this.#statement(this.#added.fieldValueOf(node));
        break;
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        this.#function(node, node.body, parent);
        break;
      case "IfStatement":
        return this.#if(node);
      case "LogicalExpression":
        return this.#logical(node);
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

  #hint(node: AnyNode): string | undefined {
    const { before } = this.#ignored;
    return before.size > 0 ? before.get(this.#tree.spanOf(node)?.start ?? -1) : undefined;
  }

  #isLeftOut(node: AnyNode): boolean {
    return this.#hint(node) === "next";
  }

  #probe(node: AnyNode): Probe | undefined {
    const span = this.#tree.spanOf(node);
    const isFunction = FUNCTION.test(node.type);
    return span && { ...span, isFunction, field: this.#field, after: this.#after };
  }

  #isIgnored(node: AnyNode): boolean {
    return this.#isLeftOut(node) || this.#ignored.hasLine(this.#tree.spanOf(node)?.start ?? -1);
  }

  #statement(node: AnyNode | undefined): void {
    const probe = node && !this.#isIgnored(node) && this.#probe(node);
    if (!probe) return;
    this.items.push({ kind: "statement", start: probe.start, end: probe.end, probe });
    this.#after = probe;
  }

  #function(node: AnyNode, body: AnyNode, parent: AnyNode | undefined): void {
    const isMethod =
      parent?.type === "MethodDefinition" ||
      (parent?.type === "Property" && (parent.method || parent.kind !== "init"));
    const whole = isMethod || parent?.type === "ExportDefaultDeclaration" ? parent : node;
    const span = this.#tree.spanOf(whole);
    const probe = this.#probe(body);
    if (!span || !probe || this.#added.isFunction(whole, body)) return;
    if (!this.#isIgnored(whole)) {
      const name = this.#nameOf(node) ?? (parent && this.#nameOf(parent));
      this.items.push({ kind: "function", ...span, name, probe });
    }
    if (body.type !== "BlockStatement") this.#statement(body);
  }

  /** As the source spells it; esbuild may have changed it. */
  #nameOf(node: AnyNode): string | undefined {
    if (node.type.startsWith("Class") || ("computed" in node && node.computed)) return undefined;
    const name = "id" in node ? node.id : "key" in node ? node.key : undefined;
    const word = /#?[\p{ID_Continue}$]+/uy;
    word.lastIndex = (name && this.#tree.spanOf(name)?.start) ?? this.#text.length;
    return word.exec(this.#text)?.[0];
  }

  /** A way is left out together with all that it does. */
  #isWayIgnored(way: AnyNode): boolean {
    const inside =
      way.type === "BlockStatement" ? way.body : way.type === "SwitchCase" ? way.consequent : [];
    const isOnIgnoredLine = (node: AnyNode): boolean =>
      this.#ignored.hasLine(this.#tree.spanOf(node)?.start ?? -1);
    return this.#isIgnored(way) || (inside.length > 0 && inside.every(isOnIgnoredLine));
  }

  #branch(name: string, node: AnyNode, ways: AnyNode[]): Span | undefined {
    const branch = this.#tree.spanOf(node);
    if (!branch) return undefined;
    for (const way of ways) {
      const probe = !this.#isWayIgnored(way) && this.#probe(way);
      if (!probe) continue;
      const { start, end } = name === "if" ? branch : probe;
      this.items.push({ kind: "way", start, end, name, branch, probe });
    }
    return branch;
  }

  #if(node: IfStatement): AnyNode[] {
    const hint = this.#hint(node);
    const ways = [hint !== "if" && node.consequent, hint !== "else" && node.alternate].filter(
      (way): way is NonNullable<IfStatement["alternate"]> => Boolean(way),
    );
    const branch = this.#branch("if", node, ways);
    if (branch && !node.alternate && hint !== "else" && !this.#isIgnored(node)) {
      const probe = this.#probe(node) as Probe;
      const less = this.#probe(node.consequent);
      this.items.push({ kind: "way", ...branch, name: "if", branch, probe, less });
    }
    return [node.test, ...ways];
  }

  #logical(node: LogicalExpression): AnyNode[] {
    const operands = operandsOf(node);
    this.#branch("binary-expr", node, operands);
    return operands;
  }
}

/** The items of a source, less those that its comments leave out. Throws if it does not parse. */
export function outline(file: string, text: string): Item[] {
  const ignored = readIgnoreComments(text);
  if (ignored.file) return [];
  const tree = syntaxTree(file, text);
  const outliner = new Outliner(text, tree, ignored);
  outliner.visit(tree.program);
  return outliner.items;
}
