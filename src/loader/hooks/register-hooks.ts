// Hooks `import` on the Nodes that have module.registerHooks.
import { isScript } from "../../system/file-types.ts";
import type { ImportHooks, NodeResolve, Resolved } from "../../system/internals/node20-hooks.ts";
import { Module } from "../../system/node.ts";
import { isLoadingOwn } from "../../system/own-files.ts";

interface HookContext {
  parentURL?: string;
  format?: string | null;
  conditions?: Iterable<string>;
  importAttributes?: { type?: string };
}

/** The hook beneath ours. */
type Next<Result> = (name: string, context: HookContext) => Result;

/** `require` passes through these hooks too, but has its own. */
function isRequire({ conditions = [] }: HookContext): boolean {
  const names = [...conditions];
  return isLoadingOwn() || (names.includes("require") && !names.includes("import"));
}

/** A hook above ours that names a format for a style sheet, say, wants its text from Node. */
function isClaimed(address: string, { format }: HookContext): boolean {
  const [name = ""] = address.split(/[?#]/);
  return Boolean(format) && name.startsWith("file:") && !isScript(name) && !name.endsWith(".json");
}

/** Puts the hooks in place. */
export function registerImportHooks(hooks: ImportHooks): void {
  Reflect.get(
    Module,
    "registerHooks",
  )({
    resolve(specifier: string, context: HookContext, next: Next<Resolved>) {
      if (isRequire(context)) return next(specifier, context);
      const byNode: NodeResolve = (name, parentURL) => next(name, { ...context, parentURL });
      return { ...hooks.resolve(specifier, context.parentURL, byNode), shortCircuit: true };
    },
    load(address: string, context: HookContext, next: Next<object>) {
      if (isRequire(context) || isClaimed(address, context)) return next(address, context);
      const source = hooks.load(address, context.importAttributes?.type);
      if (source === undefined) return next(address, context);
      return { format: "module", source, shortCircuit: true };
    },
  });
}
