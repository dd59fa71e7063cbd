// Finds the tests that an async main function declares whatever happens, short of a hang or a throw.
import { endsOperand, type Token, tokenize } from "./tokens.ts";

/** A token, and how many brackets are open around it. */
type Placed = Token & { depth: number };

function place(source: string): Placed[] {
  let depth = 0;
  return Array.from(tokenize(source, false), (token) => {
    const bracket = token.type === "Punctuator" || token.type.startsWith("Template");
    if (bracket && /^[)\]}]/.test(token.value)) depth--;
    const placed = { ...token, depth };
    if (bracket && /[([{]$/.test(token.value)) depth++;
    return placed;
  });
}

function spell(tokens: Placed[], start: number, count: number): string {
  return tokens
    .slice(start, start + count)
    .map(({ value }) => value)
    .join(" ");
}

/** Whether a statement starts here that is not the body of an `if`, an `else` or a loop. */
function startsStatement(tokens: Placed[], index: number): boolean {
  const before = tokens[index - 1];
  if (!before || /^[;{}]$/.test(before.value)) return true;
  // The statement before may lack its semicolon.
  if (before.value !== ")")
    return endsOperand(before) && !/^(else|do|function|new)$/.test(before.value);
  const opening = tokens.findLastIndex(({ depth }, at) => at < index - 1 && depth === before.depth);
  return !/^(if|for|while|await|with)$/.test(tokens[opening - 1]?.value ?? "");
}

/** The tests among the statements of the braces that open at `start`, as far as any `return`. */
function testsInBody(tokens: Placed[], start: number): string[] {
  const depth = (tokens[start]?.depth ?? 0) + 1;
  const found: string[] = [];
  /** The depth of the test whose arguments are being passed over. */
  let inTest = Infinity;
  for (let index = start + 1; (tokens[index]?.depth ?? 0) >= depth; index++) {
    const token = tokens[index] as Placed;
    if (token.depth > inTest) continue;
    inTest = tokens[index - 1]?.value === "TEST" && token.value === "(" ? token.depth : Infinity;
    if (token.value === "return") break;
    if (token.depth !== depth) continue;
    const call = /^(?:await |if \( )?TEST(?:_RUN)? \( ["'](.*?)["'] [,)]/.exec(
      spell(tokens, index, 6),
    );
    if (call?.[1] && startsStatement(tokens, index)) found.push(call[1]);
  }
  return found;
}

/** The descriptions of the tests that the async functions called at the top level must declare. */
export function certainTests(source: string): string[] {
  let tokens: Placed[];
  try {
    tokens = place(source);
  } catch {
    return [];
  }
  const bodies = new Map<string, number>();
  const called: (string | number)[] = [];
  for (const [index, { depth }] of tokens.entries()) {
    if (depth > 0 || !startsStatement(tokens, index)) continue;
    const text = spell(tokens, index, 16).replace(/ : Promise < void >/, "");
    const body = (): number => tokens.findIndex(({ value }, at) => at > index && value === "{");
    const [, one, other] =
      /^(?:async function (\S+) \( \)|const (\S+) = async \( \) =>) \{/.exec(text) ?? [];
    const name = one ?? other;
    if (name) bodies.set(name, body());
    else if (/^(void )?\( async (\( \) =>|function (\S+ )?\( \)) \{/.test(text))
      called.push(body());
    else called.push(/^(?:void )?(\S+) \( \)/.exec(text)?.[1] ?? "");
  }
  return called.flatMap((one) => {
    const start = typeof one === "number" ? one : bodies.get(one);
    return start === undefined ? [] : testsInBody(tokens, start);
  });
}
