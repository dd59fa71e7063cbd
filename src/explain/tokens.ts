import jsTokens from "js-tokens";

/** One token of source text. */
export interface Token {
  type: string;
  value: string;
  /** Its offset in the text. */
  start: number;
  /** The white space before it, with line breaks folded and line comments dropped. */
  space: string;
}

/** Whether a token can be the last of an operand, so that an operator may follow. */
export function endsOperand(token: Token | undefined): boolean {
  if (!token) return false;
  if (token.type === "Punctuator") return /^([)\]}]|\+\+|--)$/.test(token.value);
  if (token.type === "IdentifierName")
    return !/^(await|typeof|void|return|in|of)$/.test(token.value);
  return !/^Template(Head|Middle)$/.test(token.type);
}

/** The significant tokens of JavaScript or TypeScript, from the start of an expression. */
export function* tokenize(source: string, jsx: boolean): Generator<Token> {
  let masked = source;
  let done = 0;
  let space = "";
  let previous: Token | undefined;
  let nonNull = false;
  restart: for (;;) {
    let end = 0;
    for (const { type, value: text } of jsTokens(masked, { jsx: jsx as true })) {
      const start = end;
      end += text.length;
      if (end <= done) continue;
      if (type === "RegularExpressionLiteral" && nonNull) {
        // In `a! / b` the slash divides, which a JavaScript tokenizer cannot know.
        masked = `${masked.slice(0, start)}%${masked.slice(start + 1)}`;
        continue restart;
      }
      const value = source.slice(start, end);
      done = end;
      if (type === "WhiteSpace" || type === "LineTerminatorSequence" || type.endsWith("Comment")) {
        space += type === "SingleLineComment" ? "" : value;
        continue;
      }
      if (space !== "" && space !== " ") {
        space = /[\n\r\u2028\u2029]/.test(space) ? " " : space.replace(/\s+/g, " ");
      }
      nonNull = value === "!" && (nonNull || endsOperand(previous));
      previous = { type, value, start, space };
      space = "";
      yield previous;
    }
    return;
  }
}
