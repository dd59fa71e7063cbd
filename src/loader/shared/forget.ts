// Which modules run again for the next file.
import { cachedModules, forgetModule } from "../../system/internals/module-cache.ts";
import { isInstalled, isOwnFile } from "../../system/own-files.ts";
import { pathOf } from "../../system/paths.ts";
import { requiredModules } from "../hooks/require-esm.ts";
import { splitKey } from "../module-names.ts";
import { graphs } from "../replaced-graphs.ts";

/** These hold no state. They run for each file, so that the runtime learns when the file imports tapcheck. */
const ENTRIES = /[\\/](index|describe)\.c?js$/;

function runsAgain(name: string, packagesToKeep?: Set<string>): boolean {
  const [file] = splitKey(pathOf(name));
  if (name.startsWith("node:") || file.endsWith(".node")) return false;
  if (isOwnFile(file)) return ENTRIES.test(file);
  return !isInstalled(file) || packagesToKeep?.has(name) === false;
}

/** Forgets the project's modules. With `packagesToKeep`, all other packages go too, but for tapcheck and addons. */
export function forgetProject(packagesToKeep?: Set<string>): void {
  for (const name of cachedModules()) if (runsAgain(name, packagesToKeep)) forgetModule(name);
  requiredModules.clear();
  graphs.clear();
}

/** Forgets only tapcheck's entries. */
export function forgetEntries(): void {
  for (const name of cachedModules())
    if (ENTRIES.test(name) && isOwnFile(pathOf(name))) forgetModule(name);
}
