// Hooks `import` on the Nodes that have module.registerHooks.
import { Module } from "../system/node.ts";
import { isLoadingOwn } from "../system/own-files.ts";
import type { LoadContext, ModuleHooks, Resolved } from "./modules.ts";
import { UNSURE } from "./resolve.ts";
import { registerTsx } from "./tsx.ts";

type Context = LoadContext & { parentURL?: string; conditions: Iterable<string> };
type Hook<Result> = (
  name: string,
  context: Context,
  next: (name: string, context: Context) => Result,
) => Result;

interface Hooks {
  resolve: Hook<Resolved>;
  load: Hook<object>;
}

const host = Module as unknown as { registerHooks(hooks: Hooks): unknown };

/** `require` passes through these hooks too, but has its own. */
function isRequire({ conditions }: Context): boolean {
  const names = [...(conditions ?? [])];
  return isLoadingOwn() || (names.includes("require") && !names.includes("import"));
}

/** Hooks `import`, and gives the function that hands it over to tsx. */
export function hookImports(fast: ModuleHooks, handOverRequire: () => void): () => void {
  let tsx: Hooks | undefined;
  // The import that needs tsx is past the head of the chain, so tsx's hooks are called from ours.
  const handOver = (): Hooks => {
    if (tsx) return tsx;
    handOverRequire();
    const { registerHooks } = host;
    host.registerHooks = (hooks) => (tsx = hooks);
    try {
      registerTsx("tsx/esm/api");
    } finally {
      host.registerHooks = registerHooks;
    }
    return tsx as unknown as Hooks;
  };
  host.registerHooks({
    resolve(specifier, context, next) {
      if (tsx) return tsx.resolve(specifier, context, next);
      if (isRequire(context)) return next(specifier, context);
      const found = fast.resolve(specifier, context.parentURL, (name) => next(name, context));
      return found === UNSURE
        ? handOver().resolve(specifier, context, next)
        : { ...found, shortCircuit: true };
    },
    load(address, context, next) {
      if (tsx) return tsx.load(address, context, next);
      const source = isRequire(context) ? undefined : fast.load(address, context);
      if (source === UNSURE) return handOver().load(address, context, next);
      return source === undefined
        ? next(address, context)
        : { format: "module", source, shortCircuit: true };
    },
  });
  return handOver;
}
