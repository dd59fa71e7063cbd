// Rewrites the calls of `check` in one file, so that a failure can show its values.
import type { AnyNode, CallExpression } from "acorn";
import { isFunction, propertyName, stringOf, unwrap } from "../../syntax/nodes.ts";
import { exportName, knownCalls } from "../../syntax/origins.ts";
import type { Edit } from "../compile/edit.ts";
import { type Script, topOf } from "../compile/script.ts";
import { type CheckSite, rewriteCall } from "./condition.ts";

/** Whether a call is `check(condition)`, perhaps with a message. Any other is a misuse. */
function hasOneCondition(call: CallExpression): boolean {
  const [condition, message, ...more] = call.arguments;
  if (!condition || condition.type === "SpreadElement" || more.length > 0) return false;
  if (!message || message.type === "TemplateLiteral") return true;
  return message.type === "Literal" && typeof message.value === "string";
}

/** Code on one line that gives the value of a name again, with no other effect. */
function codeOf(expression: AnyNode): string | undefined {
  const node = unwrap(expression);
  if (node.type === "Identifier") return node.name;
  if (node.type === "MemberExpression") {
    const object = codeOf(node.object);
    return object && `${object}[${JSON.stringify(propertyName(node))}]`;
  }
  // Only `require` can be called here, and only tapcheck is known to stay as it is.
  const isOurs = node.type === "CallExpression" && stringOf(node.arguments[0]) === "tapcheck";
  const loader = isOurs ? codeOf(node.callee) : undefined;
  return loader && `${loader}("tapcheck")`;
}

/** The calls of anything that is imported as `check`, or is the global of that name. */
function findChecks(nodes: AnyNode[]): CheckSite[] {
  return knownCalls(nodes).flatMap(({ call, origin }) => {
    if (call.type !== "CallExpression" || exportName(origin) !== "check") return [];
    const callee = hasOneCondition(call) && codeOf(call.callee);
    return callee ? { call, callee, indirect: origin.module !== "tapcheck" } : [];
  });
}

/** The body that can declare a variable for a node. A default value or a class field has none. */
function bodyAround(node: AnyNode): AnyNode | undefined {
  const { parent } = node;
  if (!parent || node.type === "StaticBlock") return node;
  if (isFunction(parent)) return parent.body === node ? node : undefined;
  return parent.type === "PropertyDefinition" ? undefined : bodyAround(parent);
}

/**
 * Declares the variable in a body. Each run of a function then has its own, which keeps recursion and
 * overlapping tests apart.
 */
function declare(body: AnyNode, variable: string): Edit[] {
  const declaration = `var ${variable};`;
  if (body.type === "Program" || body.type === "BlockStatement" || body.type === "StaticBlock")
    return [{ at: topOf(body), text: declaration }];
  return [
    { at: body.start, text: `{${declaration}return `, like: body.start },
    { at: body.end, text: "}" },
  ];
}

/** The insertions for all checks of a script. */
export function rewriteChecks(script: Script): Edit[] {
  let variable = "$check";
  while (script.code.includes(variable)) variable += "$";
  const insertions: Edit[] = [];
  const lastCalls = new Map<AnyNode, AnyNode>();
  for (const site of findChecks(script.tree.nodes)) {
    const body = bodyAround(site.call);
    // In the condition of another check, the variable is in use.
    if (!body || site.call.start < (lastCalls.get(body)?.end ?? 0)) continue;
    const made = rewriteCall(site, variable, script);
    if (made.length > 0) lastCalls.set(body, site.call);
    insertions.push(...made);
  }
  // An arrow's body may end where an operand around it does, and its brace must come first.
  return [...[...lastCalls.keys()].flatMap((body) => declare(body, variable)), ...insertions];
}
