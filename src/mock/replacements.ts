// Many modules export one thing twice: by its name, and as the default export or a member of it.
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
  const [forNamed, forDefault]: [Exports, Exports] = [{}, {}];
  // A module that has not run cannot have been copied from.
  for (const target of targets) {
    const real = Object(
      Module.isBuiltin(target) ? process.getBuiltinModule(target) : exportsOf(target),
    );
    const whole = real.default ?? real;
    for (const name of Object.keys(named).filter((name) => name !== "default" && name in real)) {
      // The twin of a name is the default export itself, or else its member.
      const isWhole = real[name] === whole;
      if (!isWhole && !(name in byDefault && Object.is(real[name], whole[name]))) continue;
      const twin = isWhole ? byDefault : byDefault[name];
      if (Object.is(named[name], twin)) continue;
      if (Object.is(named[name], real[name])) forNamed[name] = twin;
      else if (!Object.is(twin, real[name])) continue;
      else if (isWhole) forNamed.default = named[name];
      else forDefault[name] = named[name];
    }
  }
  if (Object.keys(forDefault).length > 0) forNamed.default ??= withMembers(byDefault, forDefault);
  return Object.keys(forNamed).length > 0 ? { ...named, ...forNamed } : replacement;
}
