// Tells the user's code from what esbuild puts in the place of enums, namespaces, decorators and
// parameter properties.
import type { AnyNode } from "acorn";
import type { SyntaxTree } from "./syntax-tree.ts";

const ENUM = /(export\s+)?(const\s+)?enum\s/y;
const VARIABLE = /(const|let|var)\s|(?<=\b(const|let|var) +)/y;
const DECLARATION = /[@#]|(export|(abstract\s+)?class|(async\s+)?function|import(?=\s+\w))\b/y;

/** Answers for the nodes of one tree. */
export class AddedCode {
  readonly #tree: SyntaxTree;
  readonly #text: string;
  /** The names of the functions that esbuild declares at the top. */
  readonly #helpers = new Set<string>();

  constructor(tree: SyntaxTree, text: string) {
    this.#tree = tree;
    this.#text = text;
    for (const statement of tree.program.body) {
      if (statement.type !== "VariableDeclaration" || tree.spanOf(statement)) continue;
      for (const { id } of statement.declarations)
        if (id.type === "Identifier") this.#helpers.add(id.name);
    }
  }

  /** Whether the node is the function that builds an enum or a namespace, or the call of it. */
  wrapperOf(node: AnyNode): { body: AnyNode | undefined } | undefined {
    const callee = node.type === "CallExpression" ? node.callee : undefined;
    if (callee?.type !== "ArrowFunctionExpression") return undefined;
    // A function of the user's starts before its body does.
    if (this.#start(callee.body) > this.#start(callee)) return undefined;
    return { body: this.#startsWith(ENUM, callee.body) ? undefined : callee.body };
  }

  /** The value of a class field, if the node is the call that defines it. */
  fieldValueOf(node: AnyNode): AnyNode | undefined {
    if (node.type !== "CallExpression" || node.callee.type !== "Identifier") return undefined;
    const { name } = node.callee;
    if (!this.#helpers.has(name) || !/^__(publicField|privateAdd)/.test(name)) return undefined;
    const value = node.arguments[2];
    // A decorated field's value first passes through a helper, as its fourth argument.
    return value?.type === "CallExpression" && this.isExpression(value)
      ? value.arguments[3]
      : value;
  }

  /** The value of a namespace's `export const`, if the node is the assignment that it became. */
  exportedValueOf(node: AnyNode): AnyNode | undefined {
    const expression = node.type === "ExpressionStatement" ? node.expression : undefined;
    const isExport =
      expression?.type === "AssignmentExpression" && this.#startsWith(VARIABLE, node);
    return isExport ? expression.right : undefined;
  }

  /** Whether an expression does esbuild's work. Code of the user's may still lie inside it. */
  isExpression(node: AnyNode): boolean {
    if (node.type === "AssignmentExpression") return this.isExpression(node.right);
    if (node.type === "SequenceExpression")
      return node.expressions.some((part) => this.isExpression(part));
    if (node.type !== "CallExpression") return false;
    const name = node.callee.type === "Identifier" ? node.callee.name : "";
    // These stand for a use of a private member, which the user did write.
    const isUse = /^__private(?!Add)/.test(name);
    return (this.#helpers.has(name) && !isUse) || this.wrapperOf(node) !== undefined;
  }

  /** The same for a statement of this block. */
  isStatement(node: AnyNode, block: AnyNode | undefined): boolean {
    // A parameter property is assigned in the constructor's body, but written before it.
    if (block?.type === "BlockStatement" && this.#start(node) < this.#start(block)) return true;
    if (node.type !== "ExpressionStatement") return false;
    return this.isExpression(node.expression) || this.#startsWith(DECLARATION, node);
  }

  /** The same for the first value of a variable. The declaration of a decorated class becomes one. */
  isValue(value: AnyNode, variable: AnyNode): boolean {
    const isDecoratedClass = value.type === "SequenceExpression";
    if (!isDecoratedClass && this.isExpression(value)) return true;
    return this.#start(value) <= this.#start(variable);
  }

  /** The same for a function: a constructor, or the two halves of an `accessor`. */
  isFunction(node: AnyNode, body: AnyNode): boolean {
    if (this.#start(body) <= this.#start(node)) return true;
    return body.type === "BlockStatement" && this.#text[this.#start(body)] !== "{";
  }

  #start(node: AnyNode): number {
    return this.#tree.spanOf(node)?.start ?? -1;
  }

  #startsWith(pattern: RegExp, node: AnyNode): boolean {
    pattern.lastIndex = this.#start(node);
    return pattern.test(this.#text);
  }
}
