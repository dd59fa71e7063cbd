// The text of the call that a stack frame points at.

import type { AnyNode } from "acorn";
import type { Call } from "../runtime/explainer.ts";
import { callText, chainText } from "../syntax/call-text.ts";
import { linkBefore, unwrap } from "../syntax/nodes.ts";
import { exportName, GLOBAL, originOf } from "../syntax/origins.ts";
import { lookUp } from "../syntax/scopes.ts";
import { offsetOf, sourceOf } from "../syntax/source.ts";
import type { Position } from "../system/stack.ts";

/** Whether an expression starts with a function that a package exports or has made, and that runs no test. */
function isCheck(expression: AnyNode): boolean {
  const node = unwrap(expression);
  const origin = originOf(node);
  if (origin) {
    const name = exportName(origin) ?? "";
    // A custom check from another file is known only by the API's way of naming checks.
    if (origin.module === GLOBAL || origin.module.startsWith(".")) return name.startsWith("check_");
    return !/^(TEST|TEST_RUN|test_group)$/.test(name);
  }
  const link = linkBefore(node);
  if (link) return isCheck(link);
  const made = node.type === "Identifier" ? lookUp(node.name, node)?.from : undefined;
  const maker = made?.type === "CallExpression" ? exportName(originOf(made.callee)) : undefined;
  return maker === "define_check" || maker === "as_checks";
}

/** The call at a position. With `chain`, the whole of `expect(a).to.equal(b)` around it. */
export function findCall(text: string, position: Position, chain = false): Call | undefined {
  const source = sourceOf(text, position.file);
  if (!source) return undefined;
  const offset = offsetOf(source, position.line, position.column);
  const found = (chain ? chainText : callText)(source, offset);
  // Bun drops the frame of a function that ends in a call, so a frame may be at some other call.
  if (!found || (process.versions.bun && !isCheck(found.call.callee))) return undefined;
  return { text: found.text, args: found.args };
}
