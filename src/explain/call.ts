// The text of the call that a stack frame points at.

import type { AnyNode } from "acorn";
import { IN_BUNDLE } from "../runtime/copies.ts";
import type { Call, Quotation } from "../runtime/explainer.ts";
import { callText, chainText } from "../syntax/call-text.ts";
import { linkBefore, unwrap } from "../syntax/nodes.ts";
import { exportName, GLOBAL, originOf } from "../syntax/origins.ts";
import { lookUp } from "../syntax/scopes.ts";
import { offsetOf, snippetOf, sourceOf } from "../syntax/source.ts";
import { ensure, remembering } from "../system/maps.ts";
import { readSource } from "../system/source-maps.ts";
import type { Position } from "../system/stack.ts";
import { clip, oneLine, splitLines } from "../system/text.ts";

const MAX_TEXT = 2000;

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

const linesOf = remembering(splitLines);
/** By column and code, as a check in a loop fails again and again. */
const callsInLines = new Map<string, Call | undefined>();

/**
 * The call at a position, if its line is whole JavaScript by itself: a file takes far longer to parse
 * than the lines that fail in it. In TypeScript, `f<A, B>(c)` would be misread as two comparisons.
 */
function callInLine(source: string, { line, column }: Position): Call | undefined {
  const code = linesOf(source)[line - 1] ?? "";
  if (code.length > MAX_TEXT || /<.*>/.test(code)) return undefined;
  return ensure(callsInLines, `${column} ${code}`, () => {
    const snippet = snippetOf(code);
    const found = snippet && callText(snippet, offsetOf(snippet, 1, column));
    return found && { text: found.text, args: found.args };
  });
}

/** The call at a position. With `chain`, the whole of `expect(a).to.equal(b)` around it. */
export function findCall(text: string, position: Position, chain = false): Call | undefined {
  const { bun } = process.versions;
  const inLine = chain || bun ? undefined : callInLine(text, position);
  if (inLine) return inLine;
  const source = sourceOf(text, position.file);
  if (!source) return undefined;
  const offset = offsetOf(source, position.line, position.column);
  const found = (chain ? chainText : callText)(source, offset);
  // Bun drops the frame of a function that ends in a call, so a frame may be at some other call.
  return found && bun && !isCheck(found.call.callee) ? undefined : found;
}

/** The user's own text of the call at a position, or undefined where it cannot be sure. */
export function quoteCall(position: Position | undefined, how: Quotation): string | undefined {
  // A bundler rewrites the code, so a bundle's text is not the user's own.
  const source = position && !IN_BUNDLE ? readSource(position.file) : undefined;
  const call = position && source ? findCall(source, position, how === "chain") : undefined;
  const text = call && (typeof how === "function" ? how(call) : call.text);
  return text ? oneLine(clip(text, MAX_TEXT)) : undefined;
}
