// JavaScript, be it a source or esbuild's output, and all that its one parse has shown.
import type { AnyNode, CallExpression } from "acorn";
import { lookUp } from "../../syntax/scopes.ts";
import { sourceOf } from "../../syntax/source.ts";
import { parse, type Tree } from "../../syntax/tree.ts";
import { attempt } from "../../system/attempt.ts";
import { type Output, segmentsFrom } from "./edit.ts";

/** The functions that esbuild declares at the top of its output, by name, with their calls. */
export type Helpers = Map<string, { value: AnyNode; calls: CallExpression[] }>;

/** Parsed code. */
export interface Script extends Output {
  /** Empty if the code cannot be read. The engine then judges it. */
  tree: Tree;
  isRead: boolean;
  helpers: Helpers;
  /** The tree of what the user wrote, which is parsed only when it is asked for. */
  source(): Tree | undefined;
}

/** The user may have a function of the same name, but a helper comes before all that has a source. */
function findHelpers({ nodes }: Tree, output: Output): Helpers {
  const helpers: Helpers = new Map();
  for (const node of nodes) {
    if (node.type === "VariableDeclarator" && node.init) {
      if (node.id.type !== "Identifier" || !node.id.name.startsWith("__")) continue;
      const [[firstOwn] = [Infinity]] = segmentsFrom(output, 0);
      if (node.start < firstOwn) helpers.set(node.id.name, { value: node.init, calls: [] });
    } else if (node.type === "CallExpression" && node.callee.type === "Identifier") {
      const helper = helpers.get(node.callee.name);
      if (helper && helper.value === lookUp(node.callee.name, node)?.from) helper.calls.push(node);
    }
  }
  return helpers;
}

/** Parses the code that was made of a file's text. It never throws. */
export function readScript(output: Output, text: string, file: string): Script {
  const read = attempt(() => parse(output.code));
  const tree = read.threw ? { ...parse(""), oddity: (read.error as Tree).oddity } : read.value;
  const helpers: Helpers = output.map ? findHelpers(tree, output) : new Map();
  const source = (): Tree | undefined => (output.map ? sourceOf(text, file) : tree);
  return { ...output, tree, isRead: !read.threw, helpers, source };
}

/** The offset at which a statement can go first in a body: after its directives. */
export function topOf({ body }: { body: AnyNode[] }): number {
  return body.find((statement) => !Reflect.get(statement, "directive"))?.start ?? 0;
}
