// What is known of a module without running it. The loader keeps this beside the module's code.
import type { AnyNode } from "acorn";
import { findGlobalWrites } from "./global-writes.ts";
import { around, isFunction, keyName, stringOf, wrapped } from "./nodes.ts";
import {
  exportName,
  GLOBAL,
  isNodes,
  isRequire,
  isRequireOfTypeScript,
  META,
  type Origin,
  originOf,
} from "./origins.ts";
import { isImportOrExport, lookUp } from "./scopes.ts";
import type { Tree } from "./tree.ts";

/** A module that a module names. */
export interface Request {
  specifier: string;
  /** `static` is an import declaration. A `mention` may be no import at all, such as a worker's URL. */
  kind: "static" | "dynamic" | "require" | "mention";
  /** The declaration binds the default export. */
  importsDefault?: true;
  /** The `require` runs whenever the module does: it is in no function, branch, loop or `try`. */
  unconditional?: true;
}

/** What a module's code shows. */
export interface Facts {
  requests: Request[];
  /** It may import more than `requests` has: by a name that it computes, or by handing `require` on. */
  computed: boolean;
  /** It uses `require`, `__dirname` or their kin, and neither declares them nor tests for them. */
  needsCommonjs: boolean;
  /** It is written as an ES module: with `import`, `export`, `import.meta` or a top-level `await`. */
  isModule: boolean;
  /** It starts with "use strict". */
  strict?: true;
  /** It has an `import()`, or may make code that has one. */
  importsLazily?: true;
  /** It uses `import.meta` for more than its own place. */
  usesMeta?: true;
  /** A comment names its source map. */
  linksMap?: true;
  /** The properties that it gives the global object, each as `String(key)`. */
  globalsWritten: string[];
}

const COMMONJS_NAMES = new Set(["require", "module", "exports", "__dirname", "__filename"]);
const CONDITIONAL =
  /^(If|Switch|Try|For|While|DoWhile|Logical|Conditional|Chain|AssignmentPattern|Class)/;
const OWN_PLACE = /^(url|dirname|filename)$/;

/** The facts of a text that cannot be read. */
export const UNKNOWN_FACTS: Facts = {
  requests: [],
  computed: true,
  needsCommonjs: false,
  isModule: false,
  globalsWritten: [],
};

/** How a function imports the module that it is given the name of, if it does. */
function kindOfImport(origin: Origin): Request["kind"] | undefined {
  const name = exportName(origin);
  if (isRequire(origin) || isNodes(origin, "process", "getBuiltinModule")) return "require";
  if (origin.module === META) return name === "resolve" ? "mention" : undefined;
  if (name === "URL" || name === "require.resolve") return "mention";
  // A helper may pass it on.
  return name === "import_with" ? "dynamic" : undefined;
}

/** Whether `originOf` follows a value to where it goes from here, or it goes nowhere. */
function staysInSight(use: AnyNode): boolean {
  const user = use.parent;
  switch (user?.type) {
    case "MemberExpression":
      return user.object === use && !/^(call|apply|bind)$/.test(keyName(user.property) ?? "");
    case "VariableDeclarator":
      if (user.parent?.parent?.type === "ExportNamedDeclaration") return false;
      return user.id === use || user.id.type !== "Identifier" || originOf(user.id) !== undefined;
    case "Property":
      return user.parent?.type === "ObjectPattern";
    default:
      return /^(Import.*Specifier|(Unary|Binary)Expression|IfStatement)$/.test(user?.type ?? "");
  }
}

/** Whether a call of `createRequire` is given the place of the file that it stands in. */
function startsHere(base: AnyNode | undefined): boolean {
  const origin = base && originOf(base);
  if (origin?.module === META) return /^(url|filename)$/.test(exportName(origin) ?? "");
  return origin?.module === GLOBAL && exportName(origin) === "__filename";
}

/** Whether a node runs whenever its module does. A function that is called on the spot is no bar. */
function isUnconditional(node: AnyNode): boolean {
  return !around(node, (outer) => {
    if (!isFunction(outer)) return CONDITIONAL.test(outer.type);
    const use = wrapped(outer);
    return use.parent?.type !== "CallExpression" || use.parent.callee !== use;
  });
}

/** Gathers the facts of one tree. */
class Reader {
  readonly facts: Facts = { ...UNKNOWN_FACTS, requests: [], computed: false };
  readonly usedNames = new Set<string>();
  readonly testedNames = new Set<string>();

  request(argument: AnyNode | undefined, kind: Request["kind"], more?: Partial<Request>): void {
    const specifier = stringOf(argument);
    if (specifier === undefined) this.facts.computed ||= kind !== "mention";
    else this.facts.requests.push({ specifier, kind, ...more });
  }

  /** Notes what is done with a value that is imported or global. */
  value(node: AnyNode, origin: Origin): void {
    const use = wrapped(node);
    const user = use.parent as AnyNode;
    const [name = ""] = origin.path;
    if (node.type === "Identifier" && origin.module === GLOBAL && COMMONJS_NAMES.has(node.name)) {
      const isTest = user.type === "UnaryExpression" && user.operator === "typeof";
      // One that `createRequire` made has a declaration.
      if (!lookUp(node.name, node)) (isTest ? this.testedNames : this.usedNames).add(node.name);
    }
    if (origin.module === META && !OWN_PLACE.test(name)) {
      const isPlain = user.type === "MemberExpression" && originOf(user) !== undefined;
      if (name !== "" || !isPlain) this.facts.usesMeta = true;
    }
    const isCalled = "callee" in user && user.callee === use;
    // Code that is made at run time can import anything.
    if (isCalled && origin.module === GLOBAL && /^(eval|Function)$/.test(origin.path.join(".")))
      this.facts.computed = this.facts.importsLazily = true;
    const kind = kindOfImport(origin);
    if (!kind) return;
    if (isCalled)
      this.request(
        user.arguments[0],
        kind,
        kind === "require" && isUnconditional(user) ? { unconditional: true } : {},
      );
    else if (kind !== "mention" && !staysInSight(use)) this.facts.computed = true;
    // A `require` that was made for another file finds other files.
    const isMade = node.type === "CallExpression" && isRequire(origin);
    if (isMade && !startsHere(node.arguments[0])) this.facts.computed = true;
  }

  node(node: AnyNode): void {
    switch (node.type) {
      case "ImportDeclaration":
      case "ExportNamedDeclaration":
      case "ExportAllDeclaration": {
        if (!node.source) return;
        const items = "specifiers" in node ? node.specifiers.map(namesOf) : [];
        const importsDefault = items.some(([theirs]) => theirs === "default");
        this.request(node.source, "static", importsDefault ? { importsDefault } : {});
        // Those who import it under its new name cannot be told from any other call.
        if (node.type === "ExportNamedDeclaration")
          this.facts.computed ||= items.some(([from, to]) => from === "import_with" && to !== from);
        return;
      }
      case "ExpressionStatement":
        if (node.directive === "use strict" && node.parent?.type === "Program")
          this.facts.strict = true;
        return;
      case "ImportExpression":
        this.facts.importsLazily = true;
        this.request(node.source, "dynamic");
        return;
      case "Identifier":
      case "MemberExpression":
      case "CallExpression":
      case "MetaProperty": {
        const origin = isPassedOn(node) ? undefined : originOf(node);
        if (origin) this.value(node, origin);
        return;
      }
      default:
        if (isRequireOfTypeScript(node)) this.request(node.expression, "require");
    }
  }
}

/** Whether a name is that of `export { name } from`, and so no variable of this file's. */
function isPassedOn({ parent }: AnyNode): boolean {
  return (
    parent?.type === "ExportSpecifier" && Boolean(Reflect.get(Object(parent.parent), "source"))
  );
}

/** The name that an item of an import or an export has in the other module, and in this one. */
function namesOf(item: AnyNode): (string | undefined)[] {
  if (item.type === "ExportSpecifier") return [keyName(item.local), keyName(item.exported)];
  if (item.type === "ImportSpecifier") return [keyName(item.imported), item.local.name];
  return item.type === "ImportDefaultSpecifier" ? ["default", item.local.name] : [];
}

/** Whether a text is written as an ES module, by the signs that Node and TypeScript go by. */
export function isModule({ program, nodes }: Tree): boolean {
  const isSign = (node: AnyNode): boolean => {
    if (node.type === "MetaProperty") return node.meta.name === "import";
    const awaits =
      node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await);
    return awaits && !around(node, isFunction);
  };
  return program.body.some(isImportOrExport) || nodes.some(isSign);
}

/** Reads the facts in a tree. */
export function factsOf(tree: Tree): Facts {
  const reader = new Reader();
  for (const node of tree.nodes) reader.node(node);
  const needsCommonjs = [...reader.usedNames].some((name) => !reader.testedNames.has(name));
  if (tree.comments.some(({ value }) => /^[#@] sourceMappingURL=/.test(value)))
    reader.facts.linksMap = true;
  const globalsWritten = findGlobalWrites(tree.nodes);
  return { ...reader.facts, needsCommonjs, globalsWritten, isModule: isModule(tree) };
}
