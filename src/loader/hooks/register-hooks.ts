// Hooks `import` on the Nodes that have module.registerHooks.
import { isScript } from "../../system/file-types.ts";
import type { ImportHooks, Resolved } from "../../system/internals/node20-hooks.ts";
import { Module } from "../../system/node.ts";
import { isLoadingOwn } from "../../system/own-files.ts";

interface HookContext {
  parentURL?: string;
  format?: string | null;
  conditions?: Iterable<string>;
  importAttributes?: { type?: string };
}

type Hook<Result> = (
  name: string,
  context: HookContext,
  next: (name: string, context: HookContext) => Result,
) => Result;

const host = Module as unknown as {
  registerHooks(hooks: { resolve: Hook<Resolved>; load: Hook<object> }): unknown;
};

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
  host.registerHooks({
    resolve(specifier, context, next) {
      if (isRequire(context)) return next(specifier, context);
      const found = hooks.resolve(specifier, context.parentURL, (name, parentURL) =>
        next(name, { ...context, parentURL }),
      );
      return { ...found, shortCircuit: true };
    },
    load(address, context, next) {
      const source =
        isRequire(context) || isClaimed(address, context)
          ? undefined
          : hooks.load(address, context.importAttributes?.type);
      return source === undefined
        ? next(address, context)
        : { format: "module", source, shortCircuit: true };
    },
  });
}
