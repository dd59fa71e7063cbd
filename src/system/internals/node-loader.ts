// The way into Node's own module loader, for what no public function does cheaply. Each user checks
// the shape of what it takes, and has a way without.
import { Module } from "../node.ts";
import { scopesOf } from "./inspector.ts";

/** The `require` of Node's internal modules. */
export type InternalRequire = <Exports>(id: string) => Exports;

// Taken now, since the loader replaces both.
const { getBuiltinModule } = process;
const { runMain } = Module;
let borrowed: InternalRequire | undefined;

/** Whether this process was started with --expose-internals. */
export function areInternalsExposed(): boolean {
  return Module.isBuiltin("internal/errors");
}

/** Takes the modules that the flag exposes out of the list that tests can see. */
export function unlistInternals(): void {
  const listed = Module.builtinModules.filter((name) => !name.startsWith("internal/"));
  Reflect.set(Module, "builtinModules", Object.freeze(listed));
}

/** Without that flag, the `require` is found in a closure. Throws where there is no way in. */
export function internalRequire(): InternalRequire {
  if (areInternalsExposed()) return getBuiltinModule as InternalRequire;
  borrowed ??= Reflect.get(scopesOf(runMain)[0] ?? {}, "require");
  if (!borrowed) throw new Error("the module loader of this Node is out of reach");
  return borrowed;
}

/** The one object that loads this thread's ES modules. */
export function moduleLoader<Shape>(require: InternalRequire): Shape {
  type Exports = { getOrInitializeCascadedLoader(): Shape };
  return require<Exports>("internal/modules/esm/loader").getOrInitializeCascadedLoader();
}

let hooks: { resolveHooks?: unknown[]; loadHooks?: unknown[] } | undefined;

/** Whether `module.registerHooks` may have hooks beside our pair. Those must see every module. */
export function mayHaveOtherHooks(): boolean {
  if (!("registerHooks" in Module)) return false;
  // Without the flag, finding out costs more than it could save.
  if (!areInternalsExposed()) return true;
  hooks ??= internalRequire()("internal/modules/customization_hooks");
  return hooks?.resolveHooks?.length !== 1 || hooks.loadHooks?.length !== 1;
}
