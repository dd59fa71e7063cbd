// Which declaration each name refers to.
import type { AnyNode } from "acorn";
import { around, isFunction, keyName, unwrap } from "./nodes.ts";

/** A declared name. Its value is that of `from`, followed through the properties in `path`. */
export interface Binding {
  /**
   * An expression, or the declaration of an import, a function or a class. Undefined if the value
   * cannot be told, as for a parameter or a variable that is assigned again.
   */
  from: AnyNode | undefined;
  path: string[];
}

const HOLDS_VARIABLES = /^(Program|StaticBlock|TSModuleBlock)$/;
const BLOCK = /^(Block|For|ForIn|ForOf|Switch)Statement$/;
/** What any name may be inside `with`. */
const UNCERTAIN: Binding = { from: undefined, path: [] };

/** The declaration that a name refers to at a node, or undefined for a global. */
export function lookUp(name: string, at: AnyNode): Binding | undefined {
  for (let node: AnyNode | undefined = at; node; node = node.parent) {
    const binding = node.type === "WithStatement" ? UNCERTAIN : node.names?.get(name);
    if (binding) return binding;
  }
  return undefined;
}

type Target = [node: AnyNode, path: string[] | undefined];

/** The variables and members that a pattern assigns, each with the plain properties that lead to it. */
function targetsIn(pattern: AnyNode | null, path?: string[]): Target[] {
  if (!pattern) return [];
  // TypeScript wraps a constructor's `private name`.
  const node = unwrap(Reflect.get(pattern, "parameter") ?? pattern);
  switch (node.type) {
    case "ObjectPattern":
      return node.properties.flatMap((item) => {
        if (item.type === "RestElement") return targetsIn(item);
        const key = keyName(item.key, item.computed);
        return targetsIn(item.value, path && key ? [...path, key] : undefined);
      });
    case "ArrayPattern":
      return node.elements.flatMap((element) => targetsIn(element));
    case "AssignmentPattern":
      return targetsIn(node.left);
    case "RestElement":
      return targetsIn(node.argument);
    default:
      return [[node, path]];
  }
}

/** The variables and members that a node assigns to, other than by declaring them. */
export function assignedBy(node: AnyNode): AnyNode[] {
  if (node.type === "UpdateExpression") return [unwrap(node.argument)];
  const assigns =
    node.type === "AssignmentExpression" ||
    node.type === "ForInStatement" ||
    node.type === "ForOfStatement";
  return assigns ? targetsIn(node.left).map(([target]) => target) : [];
}

function variableScope(node: AnyNode): AnyNode {
  return around(node, (outer) => isFunction(outer) || HOLDS_VARIABLES.test(outer.type)) as AnyNode;
}

function blockScope(node: AnyNode): AnyNode {
  const block = around(node, ({ type }) => BLOCK.test(type) || HOLDS_VARIABLES.test(type));
  // A function's body shares the scope of its parameters.
  return block?.parent && isFunction(block.parent) ? block.parent : (block as AnyNode);
}

function declare(scope: AnyNode, pattern: AnyNode, from?: AnyNode, start: string[] = []): void {
  scope.names ??= new Map();
  for (const [target, path] of targetsIn(pattern, start)) {
    if (target.type !== "Identifier") continue;
    const isKnown = path && !scope.names.has(target.name);
    scope.names.set(target.name, { from: isKnown ? from : undefined, path: path ?? [] });
  }
}

/** Gives each scope its names. `nodes` is a whole program, each node before its children. */
export function declareNames(nodes: AnyNode[]): void {
  const isSloppy = nodes[0]?.type === "Program" && !nodes[0].body.some(isImportOrExport);
  const assigned: AnyNode[] = [];
  for (const node of nodes) {
    if (node.type === "Identifier") continue;
    assigned.push(...assignedBy(node));
    if (isFunction(node)) for (const parameter of node.params) declare(node, parameter);
    switch (node.type) {
      case "ImportDeclaration":
        for (const item of node.specifiers) {
          const name = item.type === "ImportSpecifier" ? keyName(item.imported) : "default";
          const path = item.type === "ImportNamespaceSpecifier" ? [] : [name as string];
          declare(blockScope(node), item.local, node, path);
        }
        break;
      case "VariableDeclaration": {
        const block = blockScope(node);
        const scope = node.kind === "var" ? variableScope(node) : block;
        for (const { id, init } of node.declarations)
          declare(scope, id, (scope === block && init) || undefined);
        break;
      }
      case "FunctionDeclaration":
      case "ClassDeclaration": {
        const [block, scope] = [blockScope(node), variableScope(node)];
        if (node.id) declare(block, node.id, node);
        // Outside strict mode, a function in a block is a variable of the function around it too.
        if (node.id && isSloppy && isFunction(node) && scope !== block) declare(scope, node.id);
        break;
      }
      case "FunctionExpression":
      case "ClassExpression":
        if (node.id) declare(node, node.id, node);
        break;
      case "CatchClause":
        if (node.param) declare(node, node.param);
        break;
      default:
        // TypeScript's enums, namespaces and `import name = …`.
        if (node.type.startsWith("TS") && "id" in node && node.id)
          declare(blockScope(node), node.id, Reflect.get(node, "moduleReference"));
    }
  }
  for (const target of assigned) {
    const binding = target.type === "Identifier" && lookUp(target.name, target);
    if (binding) binding.from = undefined;
  }
}

/** Whether a statement is one that makes its file a module, in JavaScript or in TypeScript. */
export function isImportOrExport({ type }: AnyNode): boolean {
  return /^(TS)?(Import|Export)/.test(type);
}
