// Facts about an expression's form.
import type { AnyNode } from "acorn";

/** An expression without its parentheses. */
export function bare(node: AnyNode): AnyNode {
  return node.type === "ParenthesizedExpression" ? bare(node.expression) : node;
}

/** Whether showing an expression's value would only repeat its text, or show a function. */
export function isLiteral(expression: AnyNode | null): boolean {
  const node = expression && bare(expression);
  switch (node?.type) {
    case undefined:
    case "Literal":
    case "ArrowFunctionExpression":
    case "FunctionExpression":
    case "ClassExpression":
      return true;
    case "Identifier":
      return /^(undefined|NaN|Infinity)$/.test(node.name);
    case "TemplateLiteral":
      return node.expressions.length === 0;
    case "UnaryExpression":
      return isLiteral(node.argument);
    case "ArrayExpression":
      return node.elements.every(isLiteral);
    case "ObjectExpression":
      return node.properties.every(
        (item) => item.type === "Property" && !item.computed && isLiteral(item.value),
      );
    default:
      return false;
  }
}

/** How V8 names an expression in "... is not a function", for the forms where that is certain. */
export function engineText(expression: AnyNode): string | undefined {
  const node = bare(expression);
  const join = (...texts: (string | undefined)[]): string | undefined =>
    texts.includes(undefined) ? undefined : texts.join("");
  switch (node.type) {
    case "Identifier":
      return node.name;
    case "PrivateIdentifier":
      return `#${node.name}`;
    case "ThisExpression":
      return "this";
    case "AwaitExpression":
    case "NewExpression":
      return "(intermediate value)";
    case "Literal":
      if (typeof node.value === "string") return `"${node.value}"`;
      return typeof node.value === "number" ? String(node.value) : undefined;
    case "CallExpression":
      return join(engineText(node.callee), "(...)");
    case "SequenceExpression": {
      const [first, second, ...more] = node.expressions.map(engineText);
      return more.length === 0 ? join("(", first, " , ", second, ")") : undefined;
    }
    case "MemberExpression": {
      const [object, key] = [engineText(node.object), bare(node.property)];
      if (key.type === "Identifier" && !node.computed) return join(object, ".", key.name);
      if (key.type === "Literal" && typeof key.value === "string")
        return join(object, ".", key.value);
      return join(object, "[", engineText(key), "]");
    }
    default:
      return undefined;
  }
}
