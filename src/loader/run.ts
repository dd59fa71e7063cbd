// Runs a test program in this process, as `node --import tsx FILE` would.
import { fs, Module, path } from "../system/node.ts";
import { commonjs, hookRequire } from "./commonjs.ts";
import { compile } from "./compile.ts";
import { createFormatReader, type Format } from "./format.ts";
import { createModuleHooks } from "./modules.ts";
import * as node20 from "./node20.ts";
import * as registerHooks from "./register-hooks.ts";
import { readTsconfig } from "./tsconfig.ts";
import { tsxArguments } from "./tsx.ts";

export interface Loader {
  formatOf(file: string): Format;
  /** Runs an ES module as the program. */
  runModule(file: string): void;
}

/** Hooks that a test registers expect tsx beneath them. */
function handOverOnRegister(handOver: () => void): void {
  for (const name of ["register", "registerHooks"]) {
    const original = Reflect.get(Module, name);
    if (!original) continue;
    Reflect.set(Module, name, (...args: unknown[]) => {
      handOver();
      return original(...args);
    });
  }
}

/** Teaches this process TypeScript. Gives undefined, having changed nothing, when it cannot. */
export function installLoader(): Loader | undefined {
  const internals = "registerHooks" in Module ? undefined : node20.findInternals();
  if (!internals && !("registerHooks" in Module)) return undefined;
  const tsconfig = readTsconfig();
  const formatOf = createFormatReader();
  const coverage = Boolean(process.env.NODE_V8_COVERAGE);
  const compileAs = (format: Format) => (file: string) =>
    compile({ file, format, tsconfig, coverage });
  process.setSourceMapsEnabled(true);
  // What child_process.fork passes on.
  process.execArgv = tsxArguments();
  const handOverRequire = hookRequire(tsconfig, compileAs("commonjs"));
  const hooks = createModuleHooks(tsconfig, formatOf, compileAs("module"));
  handOverOnRegister(
    internals
      ? node20.hookImports(internals, hooks, handOverRequire)
      : registerHooks.hookImports(hooks, handOverRequire),
  );
  const runModule = (file: string): void =>
    internals ? node20.runModule(internals, file) : queueMicrotask(() => Module.runMain(file));
  return { formatOf, runModule };
}

/** Makes the process look as if `file` were its program, and gives the file's real path. */
export function becomeProgram(file: string, args: string[]): string {
  process.argv = [process.execPath, path.resolve(file), ...args];
  Reflect.deleteProperty(process, "mainModule");
  return fs.realpathSync(file);
}

/** Under --import, Node runs any program from a promise job, so its promises precede its ticks. */
export function runCommonjs(file: string): void {
  queueMicrotask(() => commonjs._load(file, null, true));
}

/** Runs `file` as this process's program. Returns false, having done nothing, when it cannot. */
export function runProgram(file: string, args: string[]): boolean {
  const loader = installLoader();
  if (!loader) return false;
  const program = becomeProgram(file, args);
  if (loader.formatOf(program) === "module") loader.runModule(program);
  else runCommonjs(program);
  return true;
}
