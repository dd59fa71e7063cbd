// The comments with which a source leaves code out of its coverage. Those of c8 count lines, and
// those of istanbul apply to the piece of code that follows.
import type { AnyNode } from "acorn";
import { lastAtMost } from "../../syntax/source.ts";
import type { Tree } from "../../syntax/tree.ts";

/** What a file's comments ask for. */
export interface Hints {
  ignoresFile: boolean;
  isOnIgnoredLine(node: AnyNode): boolean;
  /** The word of the hint that stands just before a node: `next`, `if` or `else`. */
  before(node: AnyNode): string | undefined;
}

const HINT =
  /^[\s*/!]*(?:([cv]8|istanbul)\s+ignore|node:coverage(?: +ignore)?)\s+(next|start(?!-)|stop|disable|enable|if|else|file)\b(?: +(\d+))?/;

/** Reads the hints among a tree's comments. */
export function readHints({ text, comments, lineStarts: starts }: Tree): Hints {
  const lineAt = (offset: number): number => lastAtMost(starts, offset, Number);
  const ends = [0, ...comments.map(({ end }) => end)];
  const code = [...comments, { start: text.length, end: text.length }]
    .map(({ start, end }, index) => text.slice(ends[index], start) + " ".repeat(end - start))
    .join("");
  const codeAfter = (offset: number): number => offset + code.slice(offset).search(/\S/);
  const lines = new Uint8Array(starts.length);
  const words = new Map<number, string>();
  let ignoresFile = false;
  let since: number | undefined;
  for (const { value, start, end } of comments) {
    const [, tool, word, count] = HINT.exec(value) ?? [];
    if (!word) continue;
    const line = lineAt(start);
    if (word === "file") ignoresFile = true;
    else if (word === "if" || word === "else" || (word === "next" && tool === "istanbul")) {
      let offset = codeAfter(end);
      for (; code[offset] === "("; offset = codeAfter(offset + 1)) words.set(offset, word);
      words.set(offset, word);
    } else if (word === "next") {
      const followsCode = /\w/.test(code.slice(starts[line], start));
      lines.fill(1, line, line + 1 + (followsCode ? 0 : Number(count ?? 1)));
    } else if (word === "start" || word === "disable") since ??= line;
    else {
      lines.fill(1, since ?? line, line + 1);
      since = undefined;
    }
  }
  if (since !== undefined) lines.fill(1, since);
  /** A hint may stand before a node's decorators, or after them. */
  const startOf = (node: AnyNode & { decorators?: AnyNode[] }): number => {
    const last = node.decorators?.at(-1);
    return last ? codeAfter(last.end) : node.start;
  };
  return {
    ignoresFile,
    isOnIgnoredLine: (node) => lines[lineAt(startOf(node))] === 1,
    before: (node) => words.get(node.start) ?? words.get(startOf(node)),
  };
}
