// What esbuild makes of an ES module as CommonJS, brought in line with what tsc makes of it.
import type { AnyNode, ArrowFunctionExpression } from "acorn";
import { COMPILED } from "../../protocol/loader.ts";
import { keyName } from "../../syntax/nodes.ts";
import { knownValues, originOf } from "../../syntax/origins.ts";
import type { Tree } from "../../syntax/tree.ts";
import { unlessThrown } from "../../system/attempt.ts";
import { requireOwn } from "../../system/own-files.ts";
import { type Edit, segmentsFrom } from "./edit.ts";
import type { Helpers, Script } from "./script.ts";

/** The names that a CommonJS module exports, and the modules whose names it passes on. */
export interface Exported {
  exports: string[];
  reexports: string[];
}

/** The names that Node finds in CommonJS code, which are by definition those that this lexer finds. */
export function exportsOf(code: string): Exported {
  const lexer = requireOwn<typeof import("cjs-module-lexer")>("cjs-module-lexer");
  return unlessThrown(() => lexer.parse(code)) ?? { exports: [], reexports: [] };
}

/** The `name: () => value` of an export. */
type Getter = { key: AnyNode; value: ArrowFunctionExpression };

function gettersOf(helpers: Helpers): Getter[] {
  const list = helpers.get("__export")?.calls[0]?.arguments[1];
  return list?.type === "ObjectExpression" ? (list.properties as Getter[]) : [];
}

/** What a compiled ES module exports. Undefined if the source has no `export`. */
export function compiledExports(helpers: Helpers): Exported | undefined {
  if (!helpers.has("__toCommonJS")) return undefined;
  const passedOn = helpers.get("__reExport")?.calls ?? [];
  return {
    exports: gettersOf(helpers).flatMap(({ key }) => keyName(key) ?? []),
    reexports: passedOn.flatMap((call) => originOf(call.arguments[1] as AnyNode)?.module ?? []),
  };
}

/**
 * esbuild copies a module's exports, and all exports of each module that it imports as a whole, one
 * getter at a time. No copy is needed where the original is already marked as an ES module's.
 */
export function withoutCopies(helpers: Helpers): Edit[] {
  const mark = (key: string): string => `__defProp(mod,${key},{value:true})`;
  const shortCuts = {
    __toESM: "!isNodeMode&&mod&&mod.__esModule?mod:",
    __toCommonJS: `${mark(COMPILED)}&&${mark('"__esModule"')}||`,
  };
  return Object.entries(shortCuts).flatMap(([name, text]) => {
    const helper = helpers.get(name)?.value;
    return helper?.type === "ArrowFunctionExpression" ? { at: helper.body.start, text } : [];
  });
}

/**
 * In a cycle, tsc's output gives `undefined` for an export that is not made yet, where esbuild's
 * throws. Decorator metadata reads such exports whenever two classes name each other.
 */
export function withEarlyExports(helpers: Helpers): Edit[] {
  return gettersOf(helpers).flatMap(({ value }) => [
    { at: value.body.start, text: "{try{return " },
    { at: value.body.end, text: "}catch{}}" },
  ]);
}

/**
 * Without `esModuleInterop`, tsc gives `import * as name` what `require` gives, be that a function.
 * A file that reads `default` of the module would get nothing from that, and keeps esbuild's copy.
 */
export function withoutInterop({ tree, helpers }: Script): Edit[] {
  const calls = helpers.get("__toESM")?.calls ?? [];
  const readers = knownValues(tree.nodes).filter(({ origin }) => origin.path[0] === "default");
  const defaults = new Set(readers.map(({ origin }) => origin.module));
  return calls
    .filter((call) => call.arguments.length === 1 && !defaults.has(originOf(call)?.module ?? ""))
    .map(({ start, callee }) => ({ at: start, length: callee.end - start, text: "" }));
}

/** The call that loads a module, if a statement is one that esbuild makes of an import. */
function loadingIn(statement: AnyNode): AnyNode | undefined {
  const isVariable = statement.type === "VariableDeclaration" && statement.kind === "var";
  const call = isVariable ? statement.declarations[0]?.init : Reflect.get(statement, "expression");
  if (call?.type !== "CallExpression") return undefined;
  const loads = (node?: AnyNode): unknown => node?.type === "CallExpression" && originOf(node);
  return loads(call) || loads(call.arguments[1]) ? call : undefined;
}

/**
 * esbuild moves imports to the top. tsc leaves each where it stands, so that the code above it can
 * set a variable first. Such an import becomes a function, which is called in its place.
 */
export function withImportsInPlace(script: Script): Edit[] {
  const body = script.tree.nodes.find((node) => node.type === "BlockStatement");
  const statements = (body?.body ?? []).map((node) => {
    const [[, , line = 0, column = 0] = []] = segmentsFrom(script, node.start);
    return { node, call: loadingIn(node), place: line * 2 ** 24 + column };
  });
  // The rest of the code starts where the source's order starts again.
  let latest = 0;
  const restart = statements.findIndex(({ call, place }) => {
    if (call && place > latest) latest = place;
    return place < latest;
  });
  return statements.slice(0, Math.max(restart, 0)).flatMap(({ node, call, place }, index) => {
    const next = statements.find((other, at) => at >= restart && other.place > place);
    if (!call || next === statements[restart]) return [];
    const name = `__tapcheckImport${index}`;
    const target = script.code.slice(node.start + "var".length, call.start);
    return [
      { at: call.start, text: target ? `void 0,${name}=()=>${target}` : `var ${name}=()=>` },
      { at: next?.node.start ?? (body as AnyNode).end - 1, text: `;${name}();`, like: node.start },
    ];
  });
}

/**
 * Makes each `import()` of a module that was compiled to CommonJS give what its source exports.
 * That holds for what we have compiled, and with `anyCompiler` for packages too, as in a bundler.
 */
export function withSourceExports({ nodes }: Tree, anyCompiler: boolean): Edit[] {
  const mark = anyCompiler ? '"__esModule"' : COMPILED;
  // A real ES module may export such an object by default, and more beside it.
  const losesNone = `globalThis.Object.keys(m).every(k=>k=="default"||k=="module.exports"||k in m.default)`;
  const text = `.then(m=>m.default&&typeof m.default=="object"&&${mark}in m.default&&${losesNone}?m.default:m)`;
  return nodes.flatMap(({ type, end }) => (type === "ImportExpression" ? { at: end, text } : []));
}
