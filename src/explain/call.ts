// Reads a call back from the user's source. A wrong expression is worse than none.

import type { Call, CallSpans } from "../runtime/explainer.ts";
import type { Position } from "../system/stack.ts";
import { lineStartsOf } from "../system/text.ts";
import { endsOperand, type Token, tokenize } from "./tokens.ts";

/** The longest call that is read, in characters. */
const MAX_CALL = 100_000;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };
const NAME_CHARACTER = /[\p{ID_Continue}$]/u;
const NOT_IN_TYPES = /^(&&|\|\||\?\?|[=!]==?|<=|[+*/%^;!]|\*\*|\+\+|--)$/;

/** By a file's text. */
const lineStarts = new Map<string, number[]>();

/** Tokens by index, read only as far as they are asked for. */
type Tokens = (index: number) => Token | undefined;

function offsetOf(source: string, { line, column }: Position): number | undefined {
  let starts = lineStarts.get(source);
  if (!starts) {
    starts = lineStartsOf(source);
    if (source.startsWith("\ufeff")) starts[0] = 1;
    lineStarts.set(source, starts);
  }
  const offset = (starts[line - 1] ?? Infinity) + column - 1;
  return offset < (starts[line] ?? source.length) ? offset : undefined;
}

/** A frame points at the function's name, or at the bracket just after it. */
function startOfName(source: string, offset: number): number {
  let start = offset;
  if (/[(<]/.test(source[start] ?? "")) while (/[ \t]/.test(source[start - 1] ?? "")) start--;
  while (NAME_CHARACTER.test(source[start - 1] ?? "")) start--;
  return start;
}

function lazily(source: Iterator<Token>): Tokens {
  const read: Token[] = [];
  return (index) => {
    while (read.length <= index) {
      const next = source.next();
      if (next.done) break;
      read.push(next.value);
    }
    return read[index];
  };
}

/** If the `<` at `start` opens type arguments, the index after their `>`. */
function skipTypeArguments(tokens: Tokens, start: number): number | undefined {
  let angles = 0;
  let brackets = 0;
  for (let index = start; ; index++) {
    const token = tokens(index);
    if (!token) return undefined;
    if (token.type !== "Punctuator") continue;
    const { value } = token;
    if (value in CLOSERS) brackets++;
    else if (")]}".includes(value)) brackets--;
    else if (/^<+$/.test(value)) angles += value.length;
    else if (/^>+$/.test(value)) angles -= value.length;
    else if (NOT_IN_TYPES.test(value) && !(value === ";" && brackets > 0)) return undefined;
    if (brackets < 0 || angles < 0) return undefined;
    if (angles > 0) continue;
    // As in TypeScript: `a < b, c > d` compares, because an expression follows.
    const next = tokens(index + 1);
    const follows =
      /^([(`),\]};:?.=|&]|\[$|as$|satisfies$)/.test(next?.value ?? "") &&
      !/^\.\d/.test(next?.value ?? "");
    const emptyBrackets = next?.value !== "[" || tokens(index + 2)?.value === "]";
    const isType =
      !endsOperand(tokens(start - 1)) || next?.value === "{" || (follows && emptyBrackets);
    return isType && brackets === 0 ? index + 1 : undefined;
  }
}

function textOf(tokens: Tokens, start: number, end: number): string {
  let text = "";
  for (let index = start; index < end; index++) {
    const { space, value } = tokens(index) as Token;
    text += (index > start ? space : "") + value.replace(/\s*[\n\r]\s*/g, " ");
  }
  return text;
}

/** Splits the arguments after the `(` at `open`, each into the indexes of its first token and the one after. */
function readArguments(
  tokens: Tokens,
  open: number,
  typed: boolean,
): { args: [number, number][]; end: number } | undefined {
  const args: [number, number][] = [];
  const expected = [")"];
  let start = open + 1;
  for (let index = start; ; index++) {
    const token = tokens(index);
    if (!token || (token.type.endsWith("Invalid") && token.value !== "@")) return undefined;
    // Between the halves of a template or a JSX element, commas are not ours.
    if (token.type === "TemplateHead") expected.push("`");
    if (token.type === "TemplateTail" && expected.pop() !== "`") return undefined;
    if (
      token.type !== "Punctuator" &&
      !(token.type === "JSXPunctuator" && "{}".includes(token.value))
    )
      continue;
    const { value } = token;
    const closer = CLOSERS[value];
    if (closer) expected.push(closer);
    else if (")]}".includes(value) && expected.pop() !== value) return undefined;
    else if (value === "<" && typed && expected.length === 1) {
      index = (skipTypeArguments(tokens, index) ?? index + 1) - 1;
    }
    if (expected.length === 0 || (value === "," && expected.length === 1)) {
      if (index > start) args.push([start, index]);
      start = index + 1;
    }
    if (expected.length === 0) return { args, end: index + 1 };
  }
}

/** Passes over `.name` and `?.name`. */
function skipMembers(tokens: Tokens, from: number): number {
  let index = from;
  while (/^\??\.$/.test(tokens(index)?.value ?? "")) {
    index += tokens(index + 1)?.type === "IdentifierName" ? 2 : 1;
  }
  return index;
}

/** The indexes of a call's parts: the end of its name, its `(`, its arguments and its end. */
function readParts(tokens: Tokens, typed: boolean) {
  if (tokens(0)?.type !== "IdentifierName") return undefined;
  const named = skipMembers(tokens, 1);
  let open = named;
  // These run the function with other arguments than their own.
  if (/^(call|apply)$/.test(tokens(open - 1)?.value ?? "")) return undefined;
  if (typed && tokens(open)?.value === "<") open = skipTypeArguments(tokens, open) ?? open;
  const list = tokens(open)?.value === "(" ? readArguments(tokens, open, typed) : undefined;
  return list && { ...list, named, open };
}

function readCall(tokens: Tokens, typed: boolean, chain: boolean): Call | undefined {
  const list = readParts(tokens, typed);
  if (!list) return undefined;
  const args = list.args.map((range) => textOf(tokens, ...range));
  let { end } = list;
  for (let next = skipMembers(tokens, end); chain && next > end; next = skipMembers(tokens, end)) {
    end = (tokens(next)?.value === "(" && readArguments(tokens, next, typed)?.end) || next;
  }
  const spread = args.some((arg) => arg.startsWith("..."));
  const text = `${textOf(tokens, 0, list.open)}(${args.join(", ")})${textOf(tokens, list.end, end)}`;
  return { text, args: spread ? [] : args };
}

/** The call at a position. With `chain`, the whole of `expect(a).to.equal(b)` around it. */
export function findCall(source: string, position: Position, chain = false): Call | undefined {
  const offset = offsetOf(source, position);
  if (offset === undefined) return undefined;
  const name = startOfName(source, offset);
  const typed = /\.[cm]?tsx?$/.test(position.file);
  const jsx = position.file.endsWith("x");
  const read = (start: number): Call | undefined =>
    readCall(lazily(tokenize(source.slice(start, start + MAX_CALL), jsx)), typed, chain);
  try {
    if (!chain) return read(name);
    // The frame is at the last link. Take the statement that starts the line, if it reaches that far.
    const lineStart = offset - position.column + 1;
    const lead = source.slice(lineStart, name);
    const head = /\b(?:assert|expect)\b(?!.*\b(?:assert|expect)\b)/.exec(lead);
    const whole = head && lead.endsWith(".") ? read(lineStart + head.index) : undefined;
    return whole && whole.text.length > lead.length - (head?.index ?? 0) ? whole : read(name);
  } catch {
    // The tokenizer's regular expressions overflow the stack on enormous literals.
    return undefined;
  }
}

/** Where the arguments of the call at a position lie in the source, for an edit. */
export function findArguments(source: string, position: Position): CallSpans | undefined {
  const offset = offsetOf(source, position);
  if (offset === undefined) return undefined;
  const base = startOfName(source, offset);
  const tokens = lazily(tokenize(source.slice(base), position.file.endsWith("x")));
  try {
    const parts = readParts(tokens, /\.[cm]?tsx?$/.test(position.file));
    if (!parts || parts.args.some(([start]) => tokens(start)?.value === "...")) return undefined;
    const args = parts.args.map(([start, end]) => {
      const [first, last] = [tokens(start), tokens(end - 1)] as [Token, Token];
      return {
        start: base + first.start,
        end: base + last.start + last.value.length,
        isText: first === last && /^(StringLiteral|NoSubstitutionTemplate)$/.test(first.type),
      };
    });
    return { name: tokens(parts.named - 1)?.value ?? "", args };
  } catch {
    return undefined;
  }
}
