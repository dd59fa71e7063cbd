// Reads, from the tokens of JavaScript, what a module imports.
import type JsTokens from "js-tokens";
import { requireOwn } from "../../system/own-files.ts";

/** A token that is neither space nor a comment. */
export interface Token {
  type: string;
  value: string;
  start: number;
}

/** A module that a module names. */
export interface Request {
  specifier: string;
  /** `static` is an import declaration. A `mention` may be no import at all, such as a worker's URL. */
  kind: "static" | "dynamic" | "require" | "mention";
}

/** What a module's code shows of its imports. */
export interface Scan {
  requests: Request[];
  /** It imports something by a name that it computes. */
  computed: boolean;
  /** It uses `require`, `__dirname` or their kin, and does not declare or test for them. */
  needsCommonjs: boolean;
  /** The offset after each `import(…)`. */
  dynamicEnds: number[];
}

const NOTHING = /Comment$|^WhiteSpace$|^LineTerminatorSequence$/;
const COMMONJS_NAMES = new Set(["require", "module", "exports", "__dirname", "__filename"]);
/** Only code that has one of these words can matter, so reading stops after the last of them. */
const WORDS =
  /\b(?:import\b|from["'\s]|require|createRequire|import_with|getBuiltinModule|URL\(|module\.|exports\b|__dirname|__filename|__name)/g;

/** The tokens of some code, as far as the end of the brackets that its last word of interest opens. */
export function tokensOf(code: string): Token[] {
  let last = -1;
  for (const { index } of code.matchAll(WORDS)) last = index;
  // A function that createRequire made may have any name.
  if (code.includes("createRequire")) last = code.length;
  const tokens: Token[] = [];
  let [start, depth, beyond] = [0, 0, 0];
  for (const { type, value } of last === -1 ? [] : requireOwn<typeof JsTokens>("js-tokens")(code)) {
    if (!NOTHING.test(type)) {
      tokens.push({ type, value, start });
      if (start > last) {
        if (type === "Punctuator") depth += Number(value === "(") - Number(value === ")");
        if (++beyond > 8 && depth <= 0 && value === ";") break;
      }
    }
    start += value.length;
  }
  return tokens;
}

/** The index of the bracket that closes the round one at `open`. */
export function closerOf(tokens: Token[], open: number): number {
  let depth = 0;
  for (let index = open; index < tokens.length; index++) {
    const { value } = tokens[index] as Token;
    depth += Number(value === "(") - Number(value === ")");
    if (depth === 0) return index;
  }
  return tokens.length;
}

function textOf(token: Token | undefined): string | undefined {
  if (token?.type !== "StringLiteral" && token?.type !== "NoSubstitutionTemplate") return undefined;
  return token.value
    .slice(1, -1)
    .replace(
      /\\(?:x(\w\w)|u(\w{4})|u\{(\w+)\}|(.))/gs,
      (_, byte, unit, point, plain) =>
        plain ?? String.fromCodePoint(Number.parseInt(byte ?? unit ?? point, 16)),
    );
}

/** Finds the imports among a module's tokens. */
export function scan(tokens: Token[]): Scan {
  const found: Scan = { requests: [], computed: false, needsCommonjs: false, dynamicEnds: [] };
  const requirers = new Set(["require"]);
  const used = new Set<string>();
  const guarded = new Set<string>();
  const at = (index: number): string => tokens[index]?.value ?? "";
  /** Notes the first argument of the call that opens at an index. */
  const call = (open: number, kind: Request["kind"]): void => {
    const specifier = /^[,)]$/.test(at(open + 2)) ? textOf(tokens[open + 1]) : undefined;
    if (specifier !== undefined) found.requests.push({ specifier, kind });
    else if (kind !== "mention") found.computed = true;
  };
  for (const [index, { type, value }] of tokens.entries()) {
    if (type !== "IdentifierName") continue;
    const isMember = /^\??\.$/.test(at(index - 1));
    // Compiled to CommonJS, a call of an import reads `(0,module.name)(…)`.
    const open = index + (isMember && at(index + 1) === ")" ? 2 : 1);
    const isCall = at(open) === "(";
    if (isCall && value === "createRequire") {
      const after = closerOf(tokens, open) + 1;
      const equals = [1, 3, 6].map((back) => index - back).find((where) => at(where) === "=");
      if (at(after) === "(") call(after, "require");
      else if (equals !== undefined) requirers.add(at(equals - 1));
    } else if (isCall && value === "getBuiltinModule") {
      if (textOf(tokens[open + 1]) !== undefined) call(open, "require");
    } else if (isCall && (value === "import_with" || value === "URL")) {
      call(open, value === "URL" ? "mention" : "dynamic");
    }
    if (isMember) continue;
    const specifier =
      value === "from" || value === "import" ? textOf(tokens[index + 1]) : undefined;
    if (specifier !== undefined) found.requests.push({ specifier, kind: "static" });
    if (isCall && (value === "import" || requirers.has(value))) {
      const closer = closerOf(tokens, open);
      // With a body, it is a method or function of that name.
      if (at(closer + 1) === "{" || closer === tokens.length) continue;
      call(open, value === "import" ? "dynamic" : "require");
      if (value === "import") found.dynamicEnds.push((tokens[closer] as Token).start + 1);
    }
    if (COMMONJS_NAMES.has(value) && at(index + 1) !== ":") {
      const isOwn = /^(const|let|var|function|as|typeof)$/.test(at(index - 1));
      if (isOwn) guarded.add(value);
      else if (value.startsWith("__") || /^[.([]$/.test(at(index + 1))) used.add(value);
    }
  }
  found.needsCommonjs = [...used].some((name) => !guarded.has(name));
  return found;
}
