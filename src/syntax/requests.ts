// The modules that a module names, by any route.
import type { AnyNode } from "acorn";
import { around, callOf, isFunction, keyName, stringOf, wrapped } from "./nodes.ts";
import {
  exportName,
  globalName,
  isNodes,
  isRequire,
  type KnownValue,
  META,
  type Origin,
  originOf,
} from "./origins.ts";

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

/** An import of something that the tree does not show. */
export type Unknown = "computed" | "evaluated";

const CONDITIONAL =
  /^(If|Switch|Try|For|While|DoWhile|Logical|Conditional|Chain|AssignmentPattern|Class)/;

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

/** Whether `createRequire` is given the place of the file that it stands in. */
function startsHere(base: AnyNode | undefined): boolean {
  const origin = base && originOf(base);
  if (origin?.module === META) return /^(url|filename)$/.test(origin.path.join("."));
  return globalName(origin) === "__filename";
}

/** Whether a node runs whenever its module does. A function that is called on the spot is no bar. */
function isUnconditional(node: AnyNode): boolean {
  return !around(node, (outer) =>
    isFunction(outer) ? !callOf(outer) : CONDITIONAL.test(outer.type),
  );
}

/** What the use of an imported or global value imports. */
export function requestByUse({ node, origin, call }: KnownValue): Request | Unknown | undefined {
  if (call && /^(eval|Function)$/.test(globalName(origin) ?? "")) return "evaluated";
  const kind = kindOfImport(origin);
  if (!kind) return undefined;
  const specifier = stringOf(call?.arguments[0]);
  if (kind === "mention") return specifier === undefined ? undefined : { specifier, kind };
  // A `require` that was made for another file finds other files.
  if (node.type === "CallExpression" && !startsHere(node.arguments[0])) return "computed";
  if (!call) return staysInSight(wrapped(node)) ? undefined : "computed";
  if (specifier === undefined) return "computed";
  const isSure = kind === "require" && isUnconditional(call);
  return { specifier, kind, unconditional: isSure || undefined };
}

/** What a node imports with the keyword `import`, or with `export … from`. */
export function requestsByKeyword(node: AnyNode): (Request | Unknown)[] {
  const specifier = stringOf(Reflect.get(node, "source"));
  if (specifier === undefined) return ["computed"];
  if (node.type === "ImportExpression") return [{ specifier, kind: "dynamic" }];
  const request: Request = { specifier, kind: "static" };
  let isRenamed = false;
  for (const item of "specifiers" in node ? node.specifiers : []) {
    const theirs = keyName("imported" in item ? item.imported : item.local);
    if (item.type === "ImportDefaultSpecifier" || theirs === "default")
      request.importsDefault = true;
    // Those who call it by its new name cannot be told from callers of anything else.
    isRenamed ||=
      "exported" in item && theirs === "import_with" && keyName(item.exported) !== theirs;
  }
  return isRenamed ? [request, "computed"] : [request];
}
