// The comments with which a source leaves code out of its coverage. Those of c8 count lines, and
// those of istanbul apply to the piece of code that follows.
import tokenize from "js-tokens";
import { lineStartsOf } from "../../system/text.ts";
import { lineAt } from "./positions.ts";

/** What a file's comments ask for. */
export interface Ignored {
  file: boolean;
  /** Whether an offset lies on an ignored line. */
  hasLine(offset: number): boolean;
  /** What is asked of the code that starts at an offset. */
  before: Map<number, "next" | "if" | "else">;
}

const HINT =
  /^\/[/*]\W*([cv]8|istanbul|node:coverage) +(?:ignore +)?(next|start|stop|disable|enable|if|else|file)\b(?: +(\d+))?/;
const BLANK = /Comment|WhiteSpace|LineTerminator/;
/** These start no statement of their own, so a comment before them is for what they declare. */
const MODIFIER = /^(export|default|abstract)$/;

/** Finds the comments. The same words in a string count for nothing. */
export function readIgnoreComments(text: string): Ignored {
  const starts = lineStartsOf(text);
  const lines = new Uint8Array(starts.length + 1);
  const ignored: Ignored = {
    file: false,
    hasLine: (offset) => lines[lineAt(starts, offset)] === 1,
    before: new Map(),
  };
  if (!/([cv]8|istanbul) +ignore|node:coverage/.test(text)) return ignored;
  let offset = 0;
  let since: number | undefined;
  let pending: "next" | "if" | "else" | undefined;
  for (const { type, value } of tokenize(text)) {
    const [, tool, word, count] = (type.endsWith("Comment") && HINT.exec(value)) || [];
    if (pending && !BLANK.test(type)) {
      ignored.before.set(offset, pending);
      if (!MODIFIER.test(value) && value !== "(") pending = undefined;
    } else if (word === "file") ignored.file = true;
    else if (word === "if" || word === "else" || (word === "next" && tool === "istanbul"))
      pending = word;
    else if (word) {
      const line = lineAt(starts, offset);
      if (word === "next") {
        const followsCode = /\w/.test(text.slice(starts[line - 1], offset));
        lines.fill(1, line, line + 1 + (followsCode ? 0 : Number(count ?? 1)));
      } else if (word === "start" || word === "disable") since ??= line;
      else {
        lines.fill(1, since ?? line, line + 1);
        since = undefined;
      }
    }
    offset += value.length;
  }
  if (since !== undefined) lines.fill(1, since);
  return ignored;
}
