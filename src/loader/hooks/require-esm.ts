// `require` of one of the project's ES modules.
import { Module, url, util } from "../../system/node.ts";
import { type Context, isOurs } from "../context.ts";
import type { CommonjsModule } from "./require.ts";

/** The ES modules that `require` has loaded. One that is asked for again was taken out of `require.cache`. */
export const requiredModules: Set<string> = new Set();

/** Compiled CommonJS takes such a module's `default` for its default export, and Node all of its exports. */
function hasCompiledDefault(context: Context, file: string): boolean {
  const { code } = context.files.load(file, "commonjs");
  return (
    code.includes("__esModule") && /[{,]default:\(\)=>|\bexports(\.|, *["'])default\b/.test(code)
  );
}

/** A module's exports as compiled CommonJS has them: live, and with a flag that is not among their keys. */
function asCompiled(namespace: Record<string, unknown>): object {
  const exports = Object.defineProperty({}, "__esModule", { value: true });
  for (const name of Object.keys(namespace))
    if (name !== "__esModule")
      Object.defineProperty(exports, name, { get: () => namespace[name], enumerable: true });
  return exports;
}

/** Whether Node can run a file, and all that it imports, as ES modules at this moment. */
function canRunNatively(context: Context, entry: string): boolean {
  const cache: Record<string, CommonjsModule | undefined> = Reflect.get(Module, "_cache");
  const files = new Set([entry]);
  for (const file of files) {
    // A module that is still running has not made its exports yet.
    if (file !== entry && cache[file]?.loaded === false) return false;
    if (context.files.formatOf(file) === "commonjs") {
      if (hasCompiledDefault(context, file)) return false;
      continue;
    }
    const { facts } = context.files.load(file);
    if (facts.needsCommonjs) return false;
    for (const { specifier, kind } of facts.requests) {
      const target =
        kind === "static" ? context.resolver.find(specifier, file, "import") : undefined;
      if (target && isOurs(target)) files.add(target);
    }
  }
  return true;
}

/**
 * Loads the file as the ES module that it is, so that `import` and `require` share one instance.
 * Returns false, having run nothing, where only a copy compiled to CommonJS can work: in a cycle
 * with CommonJS, for code that uses `require` or `__dirname` or imports a CommonJS file that has a
 * default export, and to load the file anew.
 */
export function requireAsModule(context: Context, module: CommonjsModule, file: string): boolean {
  const isProgram = module.id === ".";
  if (!isProgram && (requiredModules.has(file) || !canRunNatively(context, file))) return false;
  const { code } = context.codeOf(file, "module", url.pathToFileURL(file).href);
  try {
    module._compile(code, file, "module");
  } catch (error) {
    if (
      /^ERR_(REQUIRE_CYCLE_MODULE|REQUIRE_ESM_RACE_CONDITION|INTERNAL_ASSERTION)$/.test(
        Reflect.get(Object(error), "code"),
      )
    )
      return false;
    throw error;
  }
  // A module may choose what `require` gives, by an export named "module.exports".
  if (util.types.isModuleNamespaceObject(module.exports))
    module.exports = asCompiled(module.exports as Record<string, unknown>);
  requiredModules.add(file);
  return true;
}
