// Many modules export one thing twice: by its name, and as a member of the default export.
import { exportsOf } from "../system/internals/module-cache.ts";
import { Module } from "../system/node.ts";
import { withMembers } from "../system/with-members.ts";

type Exports = Record<string, unknown>;

/**
 * A replacement in which what is replaced under one of the two names is replaced under both, since
 * `{ ...real, name }` copies the real `default` too. `targets` are what its specifier leads to.
 */
export function replaceTwins(replacement: object, targets: string[]): object {
  const named = replacement as Exports;
  const byDefault = named.default as Exports;
  if (Object(byDefault) !== byDefault) return replacement;
  const differing = Object.keys(named).filter(
    (name) => name !== "default" && name in byDefault && !Object.is(named[name], byDefault[name]),
  );
  if (differing.length === 0) return replacement;
  const [forNamed, forDefault]: [Exports, Exports] = [{}, {}];
  // A module that has not run cannot have been copied from.
  for (const target of targets) {
    const real = Object(
      Module.isBuiltin(target) ? process.getBuiltinModule(target) : exportsOf(target),
    );
    for (const name of differing) {
      if (!(name in real) || !Object.is(real[name], (real.default ?? real)[name])) continue;
      if (Object.is(byDefault[name], real[name])) forDefault[name] = named[name];
      else if (Object.is(named[name], real[name])) forNamed[name] = byDefault[name];
    }
  }
  const isChanged = Object.keys(forDefault).length > 0;
  return {
    ...named,
    ...forNamed,
    default: isChanged ? withMembers(byDefault, forDefault) : byDefault,
  };
}
