// The way into Node's own module loader, for what no public function does cheaply. Each user checks
// the shape of what it takes, and has a way without.
import { Module } from "../node.ts";

/** The `require` of Node's internal modules. */
export type InternalRequire = <Exports>(id: string) => Exports;

interface Property {
  name: string;
  value?: { objectId?: string };
}

/** A process that was started without --expose-internals finds that `require` in a closure. */
function borrowRequire(): InternalRequire {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  const ask = <Answer>(method: string, parameters: object): Answer => {
    let answer: unknown;
    session.post(method, parameters, (_, result) => (answer = result));
    return answer as Answer;
  };
  const member = (objectId: string | undefined, name: string): string | undefined => {
    type Listing = { result: Property[]; internalProperties?: Property[] };
    const listing = ask<Listing>("Runtime.getProperties", { objectId, ownProperties: true });
    const all = [...listing.result, ...(listing.internalProperties ?? [])];
    return all.find((property) => property.name === name)?.value?.objectId;
  };
  session.connect();
  try {
    const expression = 'process.getBuiltinModule("node:module").runMain';
    const start = ask<{ result: Property["value"] }>("Runtime.evaluate", { expression }).result
      ?.objectId;
    const objectId = ["[[Scopes]]", "0", "require"].reduce(member, start);
    const functionDeclaration = "function () { process.tapcheckRequire = this; }";
    ask("Runtime.callFunctionOn", { objectId, functionDeclaration });
    return Reflect.get(process, "tapcheckRequire");
  } finally {
    Reflect.deleteProperty(process, "tapcheckRequire");
    session.disconnect();
  }
}

/** Whether this process was started with --expose-internals. */
export function areInternalsExposed(): boolean {
  return Module.isBuiltin("internal/errors");
}

const { getBuiltinModule } = process;
let borrowed: InternalRequire | undefined;

/** Throws where there is no way in. */
export function internalRequire(): InternalRequire {
  if (areInternalsExposed()) return getBuiltinModule as InternalRequire;
  borrowed ??= borrowRequire();
  return borrowed;
}

/** The one object that loads this thread's ES modules. */
export function moduleLoader<Shape>(require: InternalRequire): Shape {
  return require<{
    getOrInitializeCascadedLoader(): Shape;
  }>("internal/modules/esm/loader").getOrInitializeCascadedLoader();
}

let hooks: { resolveHooks?: unknown[]; loadHooks?: unknown[] } | undefined;

/** Whether `module.registerHooks` has hooks beside our pair. Those must see every module. */
export function hasOtherHooks(): boolean {
  if (!("registerHooks" in Module)) return false;
  hooks ??= internalRequire()("internal/modules/customization_hooks");
  return hooks?.resolveHooks?.length !== 1 || hooks.loadHooks?.length !== 1;
}
