// Reads the user's own text back from a source: of the call that a stack frame points at, or of any
// expression. A wrong text is worse than none.
import type { AnyNode, CallExpression } from "acorn";
import { linkAfter, linkBefore, unwrap } from "./nodes.ts";
import { nodeAt, nodesIn } from "./source.ts";
import type { Tree } from "./tree.ts";

/** A call in a source file. */
export interface CallText {
  call: CallExpression;
  /** From the function's name to the closing parenthesis. */
  text: string;
  args: string[];
}

const LINE_BREAK = /\s*[\n\r\u2028\u2029]\s*/g;
/** Stands for a literal or a comment, while the space around it is folded. */
const KEPT = "\0";

/**
 * A stretch of the source on one line. A comment stays if it lies within a line. With `tight` none
 * does, and the line breaks in a chain or a list leave no gap.
 */
export function textBetween(source: Tree, start: number, end: number, tight = false): string {
  const { text, comments } = source;
  const spans = [
    ...nodesIn(source, start, end).filter(({ type }) => /^(Literal|TemplateElement)$/.test(type)),
    ...comments.filter((comment) => comment.start >= start && comment.end <= end),
  ].sort((one, other) => one.start - other.start);
  const kept: string[] = [];
  let [masked, done] = ["", start];
  for (const span of spans) {
    const own = text.slice(span.start, span.end);
    const gap = text.slice(done, span.start);
    const isCode = /^(Literal|TemplateElement)$/.test(Reflect.get(span, "type"));
    const stays = isCode || (!tight && own.startsWith("/*") && !own.includes("\n"));
    if (stays) kept.push(own.replace(LINE_BREAK, " "));
    masked += gap + (stays ? KEPT : " ");
    done = span.end;
  }
  masked = (masked + text.slice(done, end)).replace(/\s+/g, " ");
  if (tight) masked = masked.replace(/,? (?=\??\.(?!\.)|[)\]])|(?<=[([]) /g, "");
  return masked.replaceAll(KEPT, () => kept.shift() ?? "");
}

/** The name that a call is made by: `b` in `a.b()`. */
function nameOf(call: CallExpression): AnyNode | undefined {
  if (call.callee.type === "ParenthesizedExpression") return undefined;
  const callee = unwrap(call.callee);
  const name = callee.type === "MemberExpression" && !callee.computed ? callee.property : callee;
  // These two run a function with other arguments than their own.
  const isIndirect = name !== callee && /^(call|apply)$/.test(Reflect.get(name, "name"));
  return name.type === "Identifier" && !isIndirect ? name : undefined;
}

/** The call that a frame at this offset is in. A frame points at a name, or at the bracket after it. */
export function callAt(source: Tree, offset: number): CallExpression | undefined {
  let node = nodeAt(source, offset);
  while (node && node.type !== "CallExpression") node = linkAfter(node);
  if (!node || offset >= (node.arguments[0]?.start ?? node.end - 1)) return undefined;
  return nameOf(node) && node;
}

/** The text from `start` to `end`, in which the arguments of `call` stand in one list. */
function describe(source: Tree, call: CallExpression, start: number, end: number): CallText {
  const args = call.arguments.map((node) => textBetween(source, node.start, node.end));
  const first = call.arguments[0]?.start ?? call.end - 1;
  const head = textBetween(source, start, first).replace(/( ?\/\*.*?\*\/)* ?$/, "");
  const text = `${head.replace(/ \($/, "(")}${args.join(", ")})${textBetween(source, call.end, end)}`;
  const isSpread = call.arguments.some(({ type }) => type === "SpreadElement");
  return { call, text, args: isSpread ? [] : args };
}

/** The call at an offset, from the name that the offset is in. */
export function callText(source: Tree, offset: number): CallText | undefined {
  const call = callAt(source, offset);
  if (!call) return undefined;
  const pointed = nodeAt(source, offset) as AnyNode;
  const name = pointed.type === "Identifier" ? pointed : (nameOf(call) as AnyNode);
  return describe(source, call, name.start, call.end);
}

/**
 * A chain such as `expect(a).to.equal(b)`, from an offset in any of its links. It is quoted from the
 * name of its first call, or from an `assert` or `expect` before that.
 */
export function chainText(source: Tree, offset: number): CallText | undefined {
  let last = nodeAt(source, offset);
  if (!last) return undefined;
  for (let link = linkAfter(last); link; link = linkAfter(link)) last = link;
  let first: CallExpression | undefined;
  let name: AnyNode | undefined;
  for (let link: AnyNode | undefined = last; link; link = linkBefore(link)) {
    link = unwrap(link);
    const word = link.type === "MemberExpression" ? link.property : link;
    if (link.type === "CallExpression") [first, name] = [link, nameOf(link)];
    else if (word.type === "Identifier" && /^(assert|expect)$/.test(word.name)) name = word;
  }
  return first && name && describe(source, first, name.start, last.end);
}
