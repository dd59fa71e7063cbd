// esbuild renames variables, and keeps functions' names by calling a helper at the top of the module.
// A function that is sent somewhere as text leaves that helper behind. So each call goes: most are
// needless, and the rest are written out in place.
import type { AnyNode, CallExpression } from "acorn";
import { keyName, stringOf } from "../../syntax/nodes.ts";
import type { Edit } from "./edit.ts";
import type { Helpers } from "./script.ts";

const IN_PLACE =
  '((target,value)=>({}).constructor.defineProperty(target,"name",{value,configurable:true}))';

/** The name that JavaScript would give an anonymous function in the place of this node. */
function nameAt({ parent }: AnyNode): string | undefined {
  if (parent?.type === "Property" || parent?.type === "PropertyDefinition")
    return parent.computed ? undefined : keyName(parent.key);
  const assigns = parent?.type === "AssignmentPattern" || parent?.type === "AssignmentExpression";
  const target = assigns ? parent.left : parent?.type === "VariableDeclarator" && parent.id;
  return target && target.type === "Identifier" ? target.name : undefined;
}

function editsFor(call: CallExpression): Edit[] {
  const [target, literal] = call.arguments as [AnyNode, AnyNode];
  const { start, end, callee } = call;
  const name = stringOf(literal);
  const isStatement = call.parent?.type === "ExpressionStatement";
  // It follows the declaration of a function that has kept its name.
  if (isStatement && target.type === "Identifier" && target.name === name)
    return [{ at: start, length: end - start, text: "" }];
  const isAnonymous = "id" in target && target.id === null;
  if (isAnonymous && name !== "__proto__" && name === nameAt(call)) {
    return [
      { at: start, length: target.start - start, text: "", like: start },
      { at: target.end, length: end - target.end, text: "" },
    ];
  }
  return [{ at: start, length: callee.end - start, text: IN_PLACE }];
}

/** The edits that leave no call of the helper. */
export function withoutNameHelper(helpers: Helpers): Edit[] {
  return helpers.get("__name")?.calls.flatMap(editsFor) ?? [];
}
