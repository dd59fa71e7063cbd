// What a module's name says about who loads it.
import { isScript, isTypeScript } from "../system/file-types.ts";
import { isInstalled, isOwnFile } from "../system/own-files.ts";

/** Whether the loader, and not Node, gives a file's code: the project's scripts, and any TypeScript. */
export function isOurs(file: string): boolean {
  return isTypeScript(file) || (isScript(file) && !isInstalled(file));
}

/** Whether a file belongs to an installed package other than tapcheck. */
export function isOtherPackage(file: string): boolean {
  return isInstalled(file) && !isOwnFile(file);
}

/** Splits a key of `require.cache` into its file and its query. */
export function splitKey(key: string): [file: string, query: string] {
  const at = key.includes("?") ? key.search(/(?<=\.\w+)\?[^\\/]*$/) : -1;
  return at === -1 ? [key, ""] : [key.slice(0, at), key.slice(at)];
}
