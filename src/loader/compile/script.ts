// JavaScript, be it a source or esbuild's output, and all that its one parse has shown.
import type { AnyNode, CallExpression } from "acorn";
import { lookUp } from "../../syntax/scopes.ts";
import { parse, type Tree } from "../../syntax/tree.ts";
import { MappedCode, type Output } from "./edit.ts";

/** The functions that esbuild declares at the top of its output, by name, with their calls. */
export type Helpers = Map<string, { value: AnyNode; calls: CallExpression[] }>;

/** Parsed code. */
export interface Script extends Output {
  /** Empty if the code cannot be read. The engine then judges it. */
  tree: Tree;
  isRead: boolean;
  mapped: MappedCode;
  helpers: Helpers;
}

/** The user may have a function of the same name, but a helper comes before all that has a source. */
function findHelpers({ nodes }: Tree, mapped: MappedCode): Helpers {
  const helpers: Helpers = new Map();
  const [[firstOwn] = [Infinity]] = mapped.segmentsFrom(0);
  for (const node of nodes) {
    if (node.type === "VariableDeclarator" && node.start < firstOwn && node.init) {
      if (node.id.type === "Identifier") helpers.set(node.id.name, { value: node.init, calls: [] });
    } else if (node.type === "CallExpression" && node.callee.type === "Identifier") {
      const helper = helpers.get(node.callee.name);
      if (helper && helper.value === lookUp(node.callee.name, node)?.from) helper.calls.push(node);
    }
  }
  return helpers;
}

/** Parses code. It never throws. */
export function readScript(output: Output): Script {
  const mapped = new MappedCode(output);
  try {
    const tree = parse(output.code);
    const helpers: Helpers = output.map ? findHelpers(tree, mapped) : new Map();
    return { ...output, tree, isRead: true, mapped, helpers };
  } catch (error) {
    const tree = { ...parse(""), oddity: (error as Tree).oddity };
    return { ...output, tree, isRead: false, mapped, helpers: new Map() };
  }
}

/** The first statement of a body that is no directive. */
export function firstStatement({ body }: { body: AnyNode[] }): AnyNode {
  return body.find((statement) => !Reflect.get(statement, "directive")) as AnyNode;
}
