// Where a value comes from, whatever it is called on the way.
import type { AnyNode, CallExpression } from "acorn";
import { ensure } from "../system/maps.ts";
import { type Call, callOf, linkAfter, propertyName, stringOf, unwrap } from "./nodes.ts";
import { lookUp } from "./scopes.ts";

/** A module, or something that is reached from it through properties. */
export interface Origin {
  /** The specifier as it is written, or `GLOBAL`, or `META`. */
  module: string;
  path: string[];
}

/** Stands for the global object, and so for every name that the file does not declare. */
export const GLOBAL = "\0global";
/** Stands for `import.meta`. */
export const META = "\0meta";
/** The variable that takes the place of `import.meta` in code that is compiled to CommonJS. */
export const META_VARIABLE = "__tapcheckMeta";

/** Names that are defined by one another would be followed for ever. */
const MAX_STEPS = 40;
/** The helpers with which esbuild, tsc, Babel and swc give what `require` returns a default export. */
const INTEROP = /^(__toESM|__import(Star|Default)|_interop_?[rR]equire\w+)$/;

function follow(origin: Origin | undefined, path: string[]): Origin | undefined {
  if (!origin) return undefined;
  const whole = [...origin.path, ...path];
  while (origin.module === GLOBAL && /^global(This)?$/.test(whole[0] ?? "")) whole.shift();
  return { module: origin.module, path: whole };
}

function moduleNamed(specifier: AnyNode | undefined): Origin | undefined {
  const module = stringOf(specifier);
  return module === undefined ? undefined : { module, path: [] };
}

/** The path of an origin in its module, as in "test.skip". A default export counts as the module. */
export function exportName(origin: Origin | undefined): string | undefined {
  return origin?.path.join(".").replace(/^default(\.|$)/, "");
}

/** The path of a global, as in "Symbol.for", or "" for the global object itself. */
export function globalName(origin: Origin | undefined): string | undefined {
  return origin?.module === GLOBAL ? origin.path.join(".") : undefined;
}

/** Whether an origin is this member of one of Node's modules, or of the global of the same name. */
export function isNodes(origin: Origin | undefined, module: string, member: string): boolean {
  if (origin?.module === GLOBAL) return globalName(origin) === `${module}.${member}`;
  return origin?.module.replace(/^node:/, "") === module && exportName(origin) === member;
}

function originOfCall(call: CallExpression, steps: number): Origin | undefined {
  const [first] = call.arguments;
  if (!first) return undefined;
  if (call.callee.type === "Identifier" && INTEROP.test(call.callee.name))
    return originOf(first, steps);
  const callee = originOf(call.callee, steps);
  if (["createRequire", "Module.createRequire"].some((name) => isNodes(callee, "module", name)))
    return { module: GLOBAL, path: ["require"] };
  const loads = isRequire(callee) || isNodes(callee, "process", "getBuiltinModule");
  return loads ? moduleNamed(first) : undefined;
}

/** Whether an origin is `require`, be it the file's own or one that `createRequire` made. */
export function isRequire(origin: Origin | undefined): boolean {
  return /^(module\.)?require$/.test(globalName(origin) ?? "");
}

/** The module or the global that an expression's value comes from, if that is certain. */
export function originOf(expression: AnyNode, steps = 0): Origin | undefined {
  if (steps > MAX_STEPS) return undefined;
  const node = unwrap(expression);
  switch (node.type) {
    case "ImportDeclaration":
      return moduleNamed(node.source);
    case "AwaitExpression": {
      const awaited = unwrap(node.argument);
      return awaited.type === "ImportExpression" ? moduleNamed(awaited.source) : undefined;
    }
    case "MetaProperty":
      return node.meta.name === "import" ? { module: META, path: [] } : undefined;
    case "Identifier": {
      const binding = lookUp(node.name, node);
      if (binding) return binding.from && follow(originOf(binding.from, steps + 1), binding.path);
      if (node.name === META_VARIABLE) return { module: META, path: [] };
      return follow({ module: GLOBAL, path: [] }, [node.name]);
    }
    case "MemberExpression": {
      const key = propertyName(node);
      return key === undefined ? undefined : follow(originOf(node.object, steps + 1), [key]);
    }
    case "CallExpression":
      return originOfCall(node, steps + 1);
    default:
      // The right side of TypeScript's `import name = require("name")`.
      return /^TSExternalModule/.test(node.type)
        ? moduleNamed(Reflect.get(node, "expression"))
        : undefined;
  }
}

/** An expression that is imported or global, and the call or `new` of it, if any. */
export type KnownValue = { node: AnyNode; origin: Origin; call?: Call };

const ROOTS = new Set(["Identifier", "MetaProperty", "AwaitExpression"]);
const found = new WeakMap<AnyNode[], KnownValue[]>();

/** All such expressions among the nodes of a tree: `a`, and after it `a.b`. */
export function knownValues(nodes: AnyNode[]): KnownValue[] {
  return ensure(found, nodes, () => {
    const values: KnownValue[] = [];
    for (const root of nodes.filter(({ type }) => ROOTS.has(type))) {
      for (let node: AnyNode | undefined = root; node; node = linkAfter(node)) {
        const origin = originOf(node);
        if (!origin) break;
        values.push({ node, origin, call: callOf(node) });
      }
    }
    return values;
  });
}

/** Those that are called. */
export function knownCalls(nodes: AnyNode[]): Required<KnownValue>[] {
  return knownValues(nodes).filter((value): value is Required<KnownValue> => !!value.call);
}
