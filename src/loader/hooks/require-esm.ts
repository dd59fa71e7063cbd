// `require` of one of the project's ES modules.
import { codeOf } from "../../system/errors.ts";
import { type CommonjsModule, commonjs } from "../../system/internals/commonjs.ts";
import { url, util } from "../../system/node.ts";
import { ImportGraph, type Link } from "../import-graph.ts";
import type { Loader } from "../install.ts";

/** What Node may throw for a module that is in a cycle with its `require`. */
const CYCLE = /^ERR_(REQUIRE_CYCLE_MODULE|REQUIRE_ESM_RACE_CONDITION|INTERNAL_ASSERTION)$/;

/** The ES modules that `require` has loaded. One that is asked for again was taken out of `require.cache`. */
export const requiredModules: Set<string> = new Set();

/** A module's exports as compiled CommonJS has them: live, and with a flag that is not among their keys. */
function asCompiled(namespace: Record<string, unknown>): object {
  const exports = Object.defineProperty({}, "__esModule", { value: true });
  for (const name of Object.keys(namespace))
    if (name !== "__esModule")
      Object.defineProperty(exports, name, { get: () => namespace[name], enumerable: true });
  return exports;
}

/** Whether Node can run a file, and all that it imports, as ES modules at this moment. */
function canRunNatively({ files }: Loader, entry: string): boolean {
  const graph = new ImportGraph({}, files);
  const isModule = (file: string): boolean => files.formatOf(file) === "module";
  const isFit = (file: string): boolean => {
    // A module that is still running has not made its exports yet.
    if (file !== entry && commonjs._cache[file]?.loaded === false) return false;
    const facts = graph.factsOf(file);
    // Compiled CommonJS takes a compiled module's `default` for its default export, and Node all of its exports.
    return !(isModule(file) ? facts?.needsCommonjs : facts?.compiledDefault);
  };
  const follows = ({ kind }: Link, from: string): boolean => kind === "static" && isModule(from);
  for (const level of graph.levels([entry], follows)) if (!level.every(isFit)) return false;
  return true;
}

/**
 * Loads the file as the ES module that it is, so that `import` and `require` share one instance.
 * Returns false, having run nothing, where only a copy compiled to CommonJS can work: in a cycle
 * with CommonJS, for code that uses `require` or `__dirname` or imports a CommonJS file that has a
 * default export, and to load the file anew.
 */
export function requireAsModule(loader: Loader, module: CommonjsModule, file: string): boolean {
  const isProgram = module.id === ".";
  if (!isProgram && (requiredModules.has(file) || !canRunNatively(loader, file))) return false;
  const { code } = loader.toRun(loader.files.load(file, "module"), url.pathToFileURL(file).href);
  try {
    module._compile(code, file, "module");
  } catch (error) {
    if (CYCLE.test(codeOf(error) ?? "")) return false;
    throw error;
  }
  // A module may choose what `require` gives, by an export named "module.exports".
  if (util.types.isModuleNamespaceObject(module.exports))
    module.exports = asCompiled(module.exports as Record<string, unknown>);
  requiredModules.add(file);
  return true;
}
