// Finds a program's calls, and what the names in them stand for.
import type { AnyNode, CallExpression, Pattern, Program } from "acorn";

/** A declared name. Its value is that of `from`, followed through the properties in `path`. */
export interface Binding {
  /** An expression or an import declaration; undefined if the value cannot be told. */
  from: AnyNode | undefined;
  path: string[];
  scope: Scope;
}

/** The names that a block or a function declares. */
export interface Scope {
  parent: Scope | undefined;
  names: Map<string, Binding>;
  /** A `var` stops here. */
  holdsVariables: boolean;
}

/** A call, and where it stands. */
export interface Site {
  call: CallExpression;
  scope: Scope;
  /** The body that can declare a variable for it. A default value or a class field has none. */
  body: AnyNode | undefined;
}

/** The declaration that a name refers to, or undefined for a global. */
export function lookUp(name: string, scope: Scope | undefined): Binding | undefined {
  return scope && (scope.names.get(name) ?? lookUp(name, scope.parent));
}

/** The name of a property, where that is written out. */
export function keyName(key: AnyNode, computed: boolean): string | undefined {
  if (key.type === "Literal") return String(key.value);
  return key.type === "Identifier" && !computed ? key.name : undefined;
}

/** Calls `found` for each name in a pattern, with the properties that lead to it, if they are plain. */
function eachName(
  pattern: Pattern | AnyNode | null,
  path: string[] | undefined,
  found: (name: string, path: string[] | undefined) => void,
): void {
  switch (pattern?.type) {
    case "Identifier":
      found(pattern.name, path);
      break;
    case "ObjectPattern":
      for (const property of pattern.properties) {
        const key = property.type === "Property" && keyName(property.key, property.computed);
        const target = property.type === "Property" ? property.value : property;
        eachName(target, path && key ? [...path, key] : undefined, found);
      }
      break;
    case "ArrayPattern":
      for (const element of pattern.elements) eachName(element, undefined, found);
      break;
    case "AssignmentPattern":
      eachName(pattern.left, undefined, found);
      break;
    case "RestElement":
      eachName(pattern.argument, undefined, found);
      break;
    case "ParenthesizedExpression":
      eachName(pattern.expression, undefined, found);
  }
}

function inside(parent: Scope | undefined, holdsVariables = false): Scope {
  return { parent, names: new Map(), holdsVariables };
}

function variableScope(scope: Scope): Scope {
  return scope.holdsVariables || !scope.parent ? scope : variableScope(scope.parent);
}

/** A program's calls, outer ones first. A `with` is passed over, as no name in it is certain. */
export function findCalls(program: Program): Site[] {
  const sites: Site[] = [];
  const assigned: [string, Scope][] = [];

  function declare(scope: Scope, pattern: AnyNode, from?: AnyNode, start: string[] = []): void {
    eachName(pattern, start, (name, path) => {
      const known = path && !scope.names.has(name);
      scope.names.set(name, { from: known ? from : undefined, path: path ?? [], scope });
    });
  }

  function visitChildren(node: AnyNode, scope: Scope, body: AnyNode | undefined): void {
    for (const key in node) {
      const child = node[key as keyof AnyNode] as unknown as AnyNode | AnyNode[] | null;
      if (typeof child !== "object" || child === null) continue;
      if (!Array.isArray(child)) visit(child, scope, body);
      else for (const item of child) if (item) visit(item, scope, body);
    }
  }

  function visit(node: AnyNode, outer: Scope, outerBody: AnyNode | undefined): void {
    let [scope, body] = [outer, outerBody];
    switch (node.type) {
      case "Identifier":
      case "Literal":
      case "TemplateElement":
      case "WithStatement":
        return;
      case "CallExpression":
        sites.push({ call: node, scope, body });
        break;
      case "ImportDeclaration":
        for (const item of node.specifiers) {
          const name = item.type === "ImportSpecifier" ? keyName(item.imported, false) : "default";
          const path = item.type === "ImportNamespaceSpecifier" ? [] : [name as string];
          declare(scope, item.local, node, path);
        }
        return;
      case "VariableDeclaration":
        for (const { id, init } of node.declarations) {
          const home = node.kind === "var" ? variableScope(scope) : scope;
          declare(home, id, (home === scope && init) || undefined);
        }
        break;
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        scope = inside(outer, true);
        if (node.id) declare(node.type === "FunctionDeclaration" ? outer : scope, node.id);
        // Outside strict mode, a function in a block is a variable of the function around it too.
        if (node.id && node.type === "FunctionDeclaration" && program.sourceType === "script")
          declare(variableScope(outer), node.id);
        for (const parameter of node.params) {
          declare(scope, parameter);
          visit(parameter, scope, undefined);
        }
        if (node.body.type === "BlockStatement") visitChildren(node.body, scope, node.body);
        else visit(node.body, scope, node.body);
        return;
      case "ClassDeclaration":
      case "ClassExpression":
        scope = inside(outer);
        if (node.id) declare(node.type === "ClassDeclaration" ? outer : scope, node.id);
        break;
      case "PropertyDefinition":
        body = undefined;
        break;
      case "StaticBlock":
        [scope, body] = [inside(outer, true), node];
        break;
      case "CatchClause":
        scope = inside(outer);
        if (node.param) declare(scope, node.param);
        break;
      case "ForInStatement":
      case "ForOfStatement":
        eachName(node.left, undefined, (name) => assigned.push([name, outer]));
        scope = inside(outer);
        break;
      case "BlockStatement":
      case "ForStatement":
      case "SwitchStatement":
        scope = inside(outer);
        break;
      case "AssignmentExpression":
        eachName(node.left, undefined, (name) => assigned.push([name, outer]));
    }
    visitChildren(node, scope, body);
  }

  visitChildren(program, inside(undefined, true), program);
  for (const [name, scope] of assigned) {
    const binding = lookUp(name, scope);
    if (binding) binding.from = undefined;
  }
  return sites;
}
