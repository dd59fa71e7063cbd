// Tells which calls are of tapcheck's `check`, under whatever name.
import type { AnyNode } from "acorn";
import { type Binding, keyName, lookUp, type Scope, type Site } from "./scopes.ts";

/** A module, or something that is reached from it through properties. */
export interface Origin {
  module: string;
  path: string[];
}

/** A call of `check`. */
export interface CheckSite extends Site {
  /** Code that gives the function again, with no other effect. */
  callee: string;
  /** It comes from a helper module, so only at run time is it known to be tapcheck's. */
  indirect: boolean;
}

/** Names that are defined by one another would be followed for ever. */
const MAX_STEPS = 20;

/** An expression without its parentheses. */
export function bare(node: AnyNode): AnyNode {
  return node.type === "ParenthesizedExpression" ? bare(node.expression) : node;
}

/** The function in `(0, module.name)`, which is how compilers call an import. */
function calleeOf(node: AnyNode): AnyNode {
  const inner = bare(node);
  if (inner.type !== "SequenceExpression" || inner.expressions.length !== 2) return inner;
  return inner.expressions[0]?.type === "Literal" ? (inner.expressions[1] as AnyNode) : inner;
}

function moduleNamed(specifier: AnyNode | undefined): Origin | undefined {
  return specifier?.type === "Literal" ? { module: String(specifier.value), path: [] } : undefined;
}

/** The module of `import("name")`, also with the `then` that the loader puts after it. */
function importedBy(node: AnyNode): Origin | undefined {
  if (node.type === "ImportExpression") return moduleNamed(node.source);
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const [handler] = node.arguments;
  const body = handler?.type === "ArrowFunctionExpression" ? handler.body : undefined;
  const test = body?.type === "ConditionalExpression" ? body.test : undefined;
  const last = test?.type === "LogicalExpression" ? test.right : undefined;
  const isOurs = last?.type === "BinaryExpression" && keyName(last.left, true) === "__esModule";
  return isOurs ? importedBy(node.callee.object) : undefined;
}

function isRequire(name: string, scope: Scope): boolean {
  const binding = lookUp(name, scope);
  if (!binding) return name === "require";
  const maker = binding.from?.type === "CallExpression" ? calleeOf(binding.from.callee) : undefined;
  const last = maker?.type === "MemberExpression" ? maker.property : maker;
  return last?.type === "Identifier" && last.name === "createRequire";
}

function follow(origin: Origin | undefined, path: string[]): Origin | undefined {
  return origin && { module: origin.module, path: [...origin.path, ...path] };
}

function originOfBinding(binding: Binding | undefined, steps: number): Origin | undefined {
  return binding?.from && follow(originOf(binding.from, binding.scope, steps + 1), binding.path);
}

/** The module that an expression's value comes from, if that is certain. */
export function originOf(expression: AnyNode, scope: Scope, steps = 0): Origin | undefined {
  if (steps > MAX_STEPS) return undefined;
  const node = calleeOf(expression);
  switch (node.type) {
    case "ImportDeclaration":
      return moduleNamed(node.source);
    case "AwaitExpression":
      return importedBy(node.argument);
    case "Identifier":
      return originOfBinding(lookUp(node.name, scope), steps);
    case "MemberExpression": {
      const key = keyName(node.property, node.computed);
      return key ? follow(originOf(node.object, scope, steps + 1), [key]) : undefined;
    }
    case "CallExpression": {
      const [first] = node.arguments;
      if (node.callee.type !== "Identifier" || !first) return undefined;
      if (node.callee.name === "__toESM") return originOf(first, scope, steps + 1);
      return isRequire(node.callee.name, scope) ? moduleNamed(first) : undefined;
    }
    default:
      return undefined;
  }
}

function exportName(origin: Origin | undefined): string | undefined {
  return origin?.path.join(".").replace(/^default\./, "");
}

/** Whether a call is `check(condition)`, perhaps with a message. Any other is a misuse. */
function hasOneCondition({ call }: Site): boolean {
  const [condition, message, ...more] = call.arguments;
  if (!condition || condition.type === "SpreadElement" || more.length > 0) return false;
  if (!message || message.type === "TemplateLiteral") return true;
  return message.type === "Literal" && typeof message.value === "string";
}

/** The calls of `check` from tapcheck, or from a module that also gives this file its `TEST`. */
export function findChecks(code: string, sites: Site[]): CheckSite[] {
  const origins = sites.map(({ call, scope }) => originOf(call.callee, scope));
  const frameworks = new Set(["tapcheck"]);
  for (const origin of origins)
    if (origin && /^TEST(_RUN)?$/.test(exportName(origin) ?? "")) frameworks.add(origin.module);
  return sites.flatMap((site, index) => {
    const origin = origins[index];
    if (!origin || exportName(origin) !== "check" || !frameworks.has(origin.module)) return [];
    const { start, end } = calleeOf(site.call.callee);
    const callee = code.slice(start, end).replace(/\s+/g, "");
    // Inserted code must not call anything, or hold a comment.
    if (!hasOneCondition(site) || /[(/]/.test(callee.replace(/^require\("tapcheck"\)/, "")))
      return [];
    return [{ ...site, callee, indirect: origin.module !== "tapcheck" }];
  });
}
