// The one parse: JavaScript, TypeScript or JSX to an ESTree tree, in which every node knows its parent.
import type { AnyNode, Comment, Program } from "acorn";
import { attempt } from "../system/attempt.ts";
import { isTypeScript } from "../system/file-types.ts";
import { loadAsOwn, requireOwn } from "../system/own-files.ts";
import { lineStartsOf } from "../system/text.ts";
import { type Binding, declareNames } from "./scopes.ts";

declare module "acorn" {
  interface Node {
    parent?: AnyNode;
    /** The names whose scope this node is. */
    names?: Map<string, Binding>;
  }
}

/** A parsed text. A node's `start` and `end` are offsets in it. Parentheses are nodes too. */
export interface Tree {
  text: string;
  lineStarts: number[];
  program: Program;
  /**
   * Every node that is code, in the order of their starts. Types are left out, and so are the names
   * of properties and labels: an `Identifier` here is a variable.
   */
  nodes: AnyNode[];
  comments: Pick<Comment, "value" | "start" | "end">[];
  /**
   * Where JavaScript stops being standard, and whether only an ES module could have got that far.
   * The error that `parse` throws has this too.
   */
  oddity?: { at: number; inModule: boolean };
}

type Parsed = Pick<Tree, "program" | "comments" | "oddity">;

/** The properties of a node that lead to no code. */
const NOT_CODE = new Set(
  `parent names loc extra regex typeAnnotation returnType typeParameters typeArguments
   superTypeParameters superTypeArguments implements label meta imported exported`.split(/\s+/),
);
const TYPE_NODE = /^TS(Interface|TypeAlias|Declare|IndexSignature|NamespaceExport|Abstract)/;

let acorn: typeof import("acorn");

/** Reads standard JavaScript, and throws at anything else. */
export function withAcorn(text: string, sourceType: "module" | "script"): Parsed {
  const comments: Comment[] = [];
  // A bundler follows this `require`, so equality can read a class in a user's bundle too.
  acorn ??= typeof require === "function" ? loadAsOwn(() => require("acorn")) : requireOwn("acorn");
  const program = acorn.parse(text, {
    ecmaVersion: "latest",
    sourceType,
    allowReturnOutsideFunction: true,
    allowSuperOutsideMethod: true,
    checkPrivateFields: false,
    preserveParens: true,
    onComment: comments,
  });
  return { program, comments };
}

function withBabel(text: string, file: string): Parsed {
  const babel = requireOwn<typeof import("@babel/parser")>("@babel/parser");
  const { program, comments } = babel.parse(text, {
    sourceType: "unambiguous",
    // What breaks a rule, but can be read, is for the compiler and the engine to refuse.
    errorRecovery: true,
    allowAwaitOutsideFunction: true,
    attachComment: false,
    createImportExpressions: true,
    createParenthesizedExpressions: true,
    plugins: [
      ["estree", { classFeatures: true }],
      "decorators",
      "decoratorAutoAccessors",
      ...(/\.[cm]?tsx?$/.test(file) ? (["typescript"] as const) : []),
      ...(/\.[cm]?ts$/.test(file) ? [] : (["jsx"] as const)),
    ],
  });
  return { program, comments } as unknown as Parsed;
}

/** Acorn loads and reads in half of Babel's time, but knows only standard JavaScript. */
function read(text: string, file: string): Parsed {
  if (isTypeScript(file)) return withBabel(text, file);
  const stops: number[] = [];
  for (const sourceType of ["module", "script"] as const) {
    const reading = attempt(() => withAcorn(text, sourceType));
    if (!reading.threw) return reading.value;
    stops.push((reading.error as { pos?: number }).pos ?? 0);
  }
  const [asModule = 0, asScript = 0] = stops;
  const oddity = { at: Math.max(asModule, asScript), inModule: asModule > asScript };
  try {
    return { ...withBabel(text, file), oddity };
  } catch (error) {
    throw Object.assign(error as Error, { oddity });
  }
}

/** Whether a node is a type, or declares only what the compiler needs. */
export function isType(node: AnyNode): boolean {
  const { declare, abstract, importKind, exportKind } = node as unknown as Record<string, unknown>;
  if (node.type === "MethodDefinition") return !node.value.body;
  if (declare || (abstract && node.type !== "ClassDeclaration")) return true;
  return importKind === "type" || exportKind === "type" || TYPE_NODE.test(node.type);
}

/** The code that lies directly in a node. */
export function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  if (node.type === "Identifier" && !("decorators" in node)) return children;
  if (node.type === "Literal" || node.type === "TemplateElement") return children;
  // The names in `export { name } from` are another module's.
  if (node.type === "ExportNamedDeclaration" && node.source) return [node.source];
  for (const key of Object.keys(node)) {
    const value = node[key as keyof AnyNode] as unknown as AnyNode | (AnyNode | null)[] | null;
    if (typeof value !== "object" || value === null || NOT_CODE.has(key)) continue;
    if ((key === "key" || key === "property") && !Reflect.get(node, "computed")) continue;
    if (!Array.isArray(value)) children.push(value);
    else for (const item of value) if (item) children.push(item);
  }
  return children;
}

/** Parses a text in the language that a file's name gives. Throws if it cannot be read. */
export function parse(text: string, file = ".js", parsed = read(text, file)): Tree {
  const nodes: AnyNode[] = [];
  const hasTypes = isTypeScript(file);
  const waiting: AnyNode[] = [parsed.program];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    nodes.push(node);
    for (const child of childrenOf(node).reverse()) {
      child.parent = node;
      if (!hasTypes || !isType(child)) waiting.push(child);
    }
  }
  declareNames(nodes);
  nodes.sort((one, other) => one.start - other.start);
  const lineStarts = lineStartsOf(text);
  // Columns do not count a byte-order mark.
  if (text.startsWith("\ufeff")) lineStarts[0] = 1;
  return { ...parsed, text, lineStarts, nodes };
}
