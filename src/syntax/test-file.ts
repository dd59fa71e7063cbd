// What a file's tree shows of whether it is a test, a helper, or only types.
import type { AnyNode } from "acorn";
import { unlessThrown } from "../system/attempt.ts";
import { readBytes } from "../system/real-fs.ts";
import { withoutMark } from "../system/text.ts";
import { around, isFunction } from "./nodes.ts";
import { exportName, globalName, isRequire, knownCalls, type Origin, originOf } from "./origins.ts";
import { sourceOf } from "./source.ts";
import { isType, type Tree } from "./tree.ts";

/** What a file does about tests. */
export interface Role {
  /** Where it calls a function that declares a test: as it loads, or only in functions of its own. */
  declares?: "at load" | "in a function";
  /** As it loads, it calls something that could declare a test in turn. */
  callsOthers: boolean;
  exports: boolean;
}

/** The names under which runners export the functions that declare tests, or make them global. */
const DECLARER = /^(TEST|TEST_RUN|test_group|test|it|describe|suite)(\.|$)/;
/** These runners are themselves such a function. */
const CALLABLE_RUNNER = /^(node:test|tape)$/;
const CALL = /^(Call|New|TaggedTemplate|Import)Expression$/;

/** The tree of a file as it is now. Undefined if it cannot be read. */
export function treeOf(file: string): Tree | undefined {
  return unlessThrown(() => sourceOf(withoutMark(readBytes(file).toString()), file));
}

function isDeclarer(origin: Origin): boolean {
  const name = exportName(origin) ?? "";
  const isRunnerItself = CALLABLE_RUNNER.test(origin.module) && /^(only|skip|todo|)$/.test(name);
  return isRunnerItself || DECLARER.test(name);
}

/** Whether a call is to `require`, or to a function of Node's or tapcheck's that may not call back. */
function isFamiliar(call: AnyNode): boolean {
  if (!("callee" in call)) return false;
  const origin = originOf(call.callee);
  if (origin?.module.startsWith("node:")) return !call.arguments.some(isFunction);
  return isRequire(origin) || /^tapcheck(\/|$)/.test(origin?.module ?? "");
}

function isExport(node: AnyNode): boolean {
  if (node.type === "ExportNamedDeclaration")
    return Boolean(node.declaration) || node.specifiers.length > 0;
  if (node.type !== "MemberExpression") return /^(Export(All|Default)|TSExport)/.test(node.type);
  return /^(module\.)?exports(\.|$)/.test(globalName(originOf(node)) ?? "");
}

/** Reads a file's role in its tree. */
export function roleOf({ nodes }: Tree): Role {
  const atLoad = (node: AnyNode): boolean => !around(node, isFunction);
  const sites = knownCalls(nodes).filter(({ origin }) => isDeclarer(origin));
  const where = sites.some(({ call }) => atLoad(call)) ? "at load" : "in a function";
  return {
    declares: sites.length > 0 ? where : undefined,
    callsOthers: nodes.some((node) => CALL.test(node.type) && atLoad(node) && !isFamiliar(node)),
    exports: nodes.some(isExport),
  };
}

/** Whether a file has types, and beside them nothing but the names that it imports and exports. */
export function hasOnlyTypes({ program }: Tree): boolean {
  const onlyNames = (node: AnyNode): boolean =>
    (node.type === "ImportDeclaration" && node.specifiers.length > 0) ||
    (node.type === "ExportNamedDeclaration" && !node.declaration);
  return program.body.some(isType) && program.body.every((node) => isType(node) || onlyNames(node));
}
