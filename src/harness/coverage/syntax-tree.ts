// The syntax tree of a source file. Acorn reads only JavaScript, so esbuild first takes out types
// and JSX. No tsconfig has a say in that: a file has the same tree however the tests compiled it.
import { decode } from "@jridgewell/sourcemap-codec";
import { type Node, type Program, parse } from "acorn";
import type { Loader } from "esbuild";
import { isTypeScript } from "../../system/file-types.ts";
import { requireOwn } from "../../system/own-files.ts";
import { lineStartsOf } from "../../system/text.ts";
import { Links } from "./positions.ts";

/** A stretch of a source's text. */
export interface Span {
  start: number;
  end: number;
}

/** A tree, and the way back from its nodes to the source. */
export interface SyntaxTree {
  program: Program;
  /** Undefined for a node that esbuild added, and that holds nothing of the user's. */
  spanOf(node: Node): Span | undefined;
}

function parseJavaScript(code: string): Program {
  const options = { ecmaVersion: "latest", checkPrivateFields: false } as const;
  try {
    return parse(code, { ...options, sourceType: "module" });
  } catch {
    return parse(code, {
      ...options,
      allowReturnOutsideFunction: true,
      allowImportExportEverywhere: true,
      allowAwaitOutsideFunction: true,
    });
  }
}

function toJavaScript(file: string, text: string): { code: string; map: string } {
  const loader: Loader = /\.[cm]?ts$/.test(file) ? "ts" : file.endsWith(".tsx") ? "tsx" : "jsx";
  const transform = (experimentalDecorators: boolean): { code: string; map: string } =>
    requireOwn<typeof import("esbuild")>("esbuild").transformSync(text, {
      loader,
      sourcemap: "external",
      sourcesContent: false,
      minifyWhitespace: true,
      legalComments: "none",
      supported: { decorators: false },
      tsconfigRaw: { compilerOptions: { experimentalDecorators, useDefineForClassFields: true } },
    });
  try {
    return transform(true);
  } catch {
    // Each kind of decorator is allowed in places where the other is not.
    return transform(false);
  }
}

/** A source map tells only where tokens start. This follows both texts for as long as they agree. */
function follow(tail: string, text: string, start: number): number {
  const rest = /\s*(\S)/y;
  let end = start;
  for (const character of tail.replace(/\s/g, "").split("")) {
    rest.lastIndex = end;
    if (rest.exec(text)?.[1]?.replace("'", '"') !== character.replace("'", '"')) break;
    end = rest.lastIndex;
  }
  return end;
}

function compiledTree(file: string, text: string): SyntaxTree {
  const { code, map } = toJavaScript(file, text);
  const codeLines = lineStartsOf(code);
  const textLines = lineStartsOf(text);
  const pairs: [number, number][] = [];
  for (const [line, segments] of decode(JSON.parse(map).mappings).entries()) {
    for (const [column, , textLine = 0, textColumn = 0] of segments) {
      const from = (codeLines[line] ?? 0) + column;
      // A token's mapping may point at the space before it.
      pairs.push([from + Number(code[from] === " "), (textLines[textLine] ?? 0) + textColumn]);
    }
  }
  const links = new Links(pairs);
  const spanOf = (node: Node): Span | undefined => {
    const first = links.first(node.start, node.end);
    const last = links.last(node.start, node.end);
    if (first === undefined || !last) return undefined;
    // The `if` of an `else if` has no mapping of its own.
    const start = node.type === "IfStatement" ? text.lastIndexOf("if", first) : first;
    const end = follow(code.slice(last.from, node.end), text, last.to);
    return { start, end: Math.max(start + 1, end) };
  };
  return { program: parseJavaScript(code), spanOf };
}

/** Parses a source file. Throws if it is neither TypeScript nor JavaScript. */
export function syntaxTree(file: string, text: string): SyntaxTree {
  if (isTypeScript(file)) return compiledTree(file, text);
  try {
    return { program: parseJavaScript(text), spanOf: ({ start, end }) => ({ start, end }) };
  } catch {
    return compiledTree(file, text);
  }
}
