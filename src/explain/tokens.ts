import jsTokens from "js-tokens";

export interface Token {
  type: string;
  value: string;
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
  let text = source;
  let space = "";
  let previous: Token | undefined;
  let nonNull = false;
  restart: for (let primed = false; ; primed = true) {
    let offset = 0;
    for (const { type, value } of jsTokens(text, { jsx: jsx as true })) {
      offset += value.length;
      if (primed && offset === 1) continue;
      if (type === "RegularExpressionLiteral" && nonNull) {
        // In `a! / b` the slash divides. A JavaScript tokenizer sees that only after an operand.
        text = `_${text.slice(offset - value.length)}`;
        nonNull = false;
        continue restart;
      }
      if (/^(WhiteSpace|LineTerminatorSequence|\w+Comment)$/.test(type)) {
        space += type === "SingleLineComment" ? "" : value;
        continue;
      }
      const folded = /[\n\r\u2028\u2029]/.test(space) ? " " : space.replace(/\s+/g, " ");
      nonNull = value === "!" && (nonNull || endsOperand(previous));
      previous = { type, value, space: folded };
      space = "";
      yield previous;
    }
    return;
  }
}
