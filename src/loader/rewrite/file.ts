// Rewrites the calls of `check` in one file, so that a failure can show its values.
import { decode, encode } from "@jridgewell/sourcemap-codec";
import { type AnyNode, type Program, parse } from "acorn";
import { type Edit, editWithMap } from "../compile/edit.ts";
import { type CheckSite, findChecks } from "./callees.ts";
import { type Context, rewriteCall } from "./condition.ts";
import { findCalls } from "./scopes.ts";
import { createQuoter } from "./user-text.ts";

/** One file, as it would run. */
export interface Compiled {
  code: string;
  /** The source map's JSON. Without one, `code` is the source. */
  map?: string | undefined;
  source: string;
  format: "module" | "commonjs";
}

function parseAs(code: string, format: Compiled["format"]): Program {
  return parse(code, {
    ecmaVersion: "latest",
    sourceType: format === "module" ? "module" : "script",
    allowReturnOutsideFunction: format !== "module",
    preserveParens: true,
  });
}

/**
 * Declares the variable in a body. Each run of a function then has its own, which keeps recursion and
 * overlapping tests apart.
 */
function declare(body: AnyNode, variable: string): Edit[] {
  const declaration = `var ${variable};`;
  if (body.type === "Program" || body.type === "BlockStatement" || body.type === "StaticBlock") {
    const first = body.body.find((statement) => !("directive" in statement)) as AnyNode;
    return [{ at: first.start, text: declaration }];
  }
  return [
    { at: body.start, text: `{${declaration}return `, like: body.start },
    { at: body.end, text: "}" },
  ];
}

function insertionsFor(checks: CheckSite[], context: Context): Edit[] {
  let variable = "$check";
  while (context.code.includes(variable)) variable += "$";
  const insertions: Edit[] = [];
  const lastCalls = new Map<AnyNode, AnyNode>();
  for (const site of checks) {
    const { call, body } = site;
    // In the condition of another check, the variable is in use.
    if (!body || call.start < (lastCalls.get(body)?.end ?? 0)) continue;
    const made = rewriteCall(site, variable, context);
    if (made.length > 0) lastCalls.set(body, call);
    insertions.push(...made);
  }
  // An arrow's body may end where an operand around it does, and its brace must come first.
  return [...[...lastCalls.keys()].flatMap((body) => declare(body, variable)), ...insertions];
}

function rewrite({
  code,
  map,
  source,
  format,
}: Compiled): { code: string; map: string } | undefined {
  // Another compiler made this file, and our map would hide its own.
  if (map === undefined && /^\/\/# sourceMappingURL=/m.test(code)) return undefined;
  const checks = findChecks(code, findCalls(parseAs(code, format)));
  if (checks.length === 0) return undefined;
  const jsx = /"sources":\s*\[\s*"[^"]*x"/.test(map ?? "");
  return editWithMap({ code, map }, { decode, encode }, (mapped) =>
    insertionsFor(checks, {
      code,
      quote: createQuoter(mapped, source, jsx),
      isGenerated: (name) => name.startsWith("import_") && !source.includes(name),
    }),
  );
}

/** The file with its checks rewritten, or undefined if it has none or cannot be read. Never throws. */
export function rewriteChecks(compiled: Compiled): { code: string; map: string } | undefined {
  try {
    return rewrite(compiled);
  } catch {
    // Syntax that the parser does not know, or nesting too deep for it: the engine will judge.
    return undefined;
  }
}
