// Finds the user's own text of a compiled expression. A source map gives where its first and last
// tokens start; brackets give the rest.
import type { Node } from "acorn";
import jsTokens from "js-tokens";
import { lineStartsOf } from "../../system/text.ts";
import { type Mapped, segmentsIn } from "../compile/mapped-code.ts";

/** The most characters that a label shows. */
const MAX_TEXT = 80;
/** How far past the start of its last token an expression is read. */
const MAX_TAIL = 2000;
/** Endings that a map leaves out: those of `i++`, of `new Set<T>()` and of `"a" + "b"`. */
const UNMAPPED = /^(\+\+|--|(<[\w\s,<>[\]|]*>)?\(\)|( \+ ("[^"\\\n]*"|'[^'\\\n]*'))+)/;
/** `-1` and `void 0` are mapped as one token. */
const PREFIX = /((?<![-+])[-+]|[!~]|(?<![\w$.])(void|typeof)) ?$/;

/** The text from the token at `first` to that at `last`, widened until its brackets match. */
function between(source: string, first: number, last: number, jsx: boolean): string | undefined {
  let [text, start, end, depth] = ["", first, first, 0];
  for (const { type, value } of jsTokens(source.slice(first, last + MAX_TAIL), {
    jsx: jsx as true,
  })) {
    if (end > last && depth === 0 && !PREFIX.test(text))
      return text + (UNMAPPED.exec(source.slice(end, end + MAX_TEXT))?.[0] ?? "");
    end += value.length;
    const bracket = type.endsWith("Punctuator") ? value : "";
    if (type === "TemplateHead" || /^[([{]$/.test(bracket)) depth++;
    if (type === "TemplateTail" || /^[)\]}]$/.test(bracket)) depth--;
    if (depth < 0) {
      // As in `(a as B).c`, whose first token is `a`.
      do start--;
      while (/\s/.test(source[start] ?? ""));
      if (source[start] !== "(") return undefined;
      [text, depth] = [`(${text}`, 0];
    }
    const blank = /^(WhiteSpace|LineTerminatorSequence)$|Comment$/.test(type);
    // Line breaks in a chain or a list leave no gap.
    if (/^(\??\.|[)\]])$/.test(bracket)) text = text.replace(/,? $/, "");
    if (!blank) text += value;
    else if (!/[ ([]$/.test(text)) text += " ";
  }
  return undefined;
}

/** Gives a function from an expression of the code to its text in the source, on one line. */
export function createQuoter(mapped: Mapped, source: string, jsx: boolean): (node: Node) => string {
  const lineStarts = lineStartsOf(source);
  return ({ start, end }) => {
    let [first, last] = [Infinity, -1];
    // An opening parenthesis may have no segment, and so seem part of the token before it.
    let opened = start;
    while (mapped.code[opened] === "(") opened++;
    for (const [, , line, column] of segmentsIn(mapped, opened, end)) {
      if (line === undefined || column === undefined) continue;
      const offset = (lineStarts[line] ?? Number.NaN) + column;
      [first, last] = [Math.min(first, offset), Math.max(last, offset)];
    }
    const own = first <= last ? between(source, first, last, jsx) : undefined;
    const text = (own ?? mapped.code.slice(start, end)).replace(/\s*[\n\r\u2028\u2029]\s*/g, " ");
    return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT - 3)}...` : text;
  };
}
