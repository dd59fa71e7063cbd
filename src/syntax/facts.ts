// What is known of a module without running it. The loader keeps this beside the module's code, and
// every test process reads it, so what does not hold is left out.
import type { AnyNode } from "acorn";
import { findGlobalWrites } from "./global-writes.ts";
import { wrapped } from "./nodes.ts";
import { GLOBAL, type KnownValue, knownValues, META, originOf } from "./origins.ts";
import { type Request, requestByUse, requestsByKeyword } from "./requests.ts";
import { isImportOrExport, lookUp } from "./scopes.ts";
import { hasAsyncTests, hasTopLevelAwait } from "./test-holders.ts";
import type { Tree } from "./tree.ts";

export type { Request };

/** What a module's JavaScript shows. */
export interface Facts {
  requests: Request[];
  /** It may import more than `requests` has: by a name that it computes, or by handing `require` on. */
  computed: boolean;
  /** It uses `require`, `__dirname` or their kin, and neither declares them nor tests for them. */
  needsCommonjs?: true;
  /** It starts with "use strict". */
  strict?: true;
  /** It has an `import()`, or may make code that has one. */
  importsLazily?: true;
  /** It uses `import.meta` for more than its own place. */
  usesMeta?: true;
  /** A comment names its source map. */
  linksMap?: true;
  /** An async function of its own declares tests. */
  asyncTests?: true;
  /** The properties that it gives the global object, each as `String(key)`. */
  globalsWritten?: string[];
}

const COMMONJS_NAME = /^(require|module|exports|__dirname|__filename)$/;

function needsCommonjs(values: KnownValue[]): boolean {
  const [used, tested] = [new Set<string>(), new Set<string>()];
  for (const { node, origin } of values) {
    if (origin.module !== GLOBAL || node.type !== "Identifier") continue;
    if (!COMMONJS_NAME.test(node.name) || lookUp(node.name, node)) continue;
    const user = wrapped(node).parent;
    (user?.type === "UnaryExpression" && user.operator === "typeof" ? tested : used).add(node.name);
  }
  return [...used].some((name) => !tested.has(name));
}

function usesMeta({ node, origin }: KnownValue): boolean {
  if (origin.module !== META) return false;
  const [name] =
    (origin.path.length > 0 ? origin : originOf(wrapped(node).parent as AnyNode))?.path ?? [];
  return !/^(url|dirname|filename)$/.test(name ?? "");
}

/** Whether a text is written as an ES module, by the signs that Node and TypeScript go by. */
export function isModule(tree: Tree): boolean {
  const isMeta = (node: AnyNode): boolean =>
    node.type === "MetaProperty" && node.meta.name === "import";
  return (
    tree.program.body.some(isImportOrExport) || tree.nodes.some(isMeta) || hasTopLevelAwait(tree)
  );
}

/** Reads the facts in the tree of some JavaScript. */
export function factsOf(tree: Tree): Facts {
  const { nodes, program, comments } = tree;
  const values = knownValues(nodes);
  const keywords = nodes.filter((node) => "source" in node && node.source);
  const found = [
    ...keywords.flatMap(requestsByKeyword),
    ...values.flatMap((value) => requestByUse(value) ?? []),
  ];
  const globalsWritten = findGlobalWrites(values);
  const importsLazily =
    found.includes("evaluated") || keywords.some(({ type }) => type === "ImportExpression");
  return {
    requests: found.filter((request) => typeof request === "object"),
    computed: found.some((request) => typeof request === "string"),
    needsCommonjs: needsCommonjs(values) || undefined,
    strict:
      program.body.some((node) => Reflect.get(node, "directive") === "use strict") || undefined,
    importsLazily: importsLazily || undefined,
    usesMeta: values.some(usesMeta) || undefined,
    linksMap: comments.some(({ value }) => /^[#@] sourceMappingURL=/.test(value)) || undefined,
    asyncTests: hasAsyncTests(tree) || undefined,
    globalsWritten: globalsWritten.length > 0 ? globalsWritten : undefined,
  };
}
