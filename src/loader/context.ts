// What the hooks for `import` and for `require` share.
import { isScript, isTypeScript } from "../system/file-types.ts";
import { isInstalled, isOwnFile } from "../system/own-files.ts";
import type { Format } from "./format.ts";
import type { Module, ProjectFiles } from "./project-files.ts";
import type { Resolver } from "./resolve.ts";

/** The loader, as its hooks see it. */
export interface Context {
  files: ProjectFiles;
  resolver: Resolver;
  /** False once tsx has taken over. The hooks then pass everything on. */
  active: boolean;
  /** The code to run for one of our files, under the path or URL that V8 is to know it by. */
  codeOf(file: string, format: Format, name: string): { module: Module; code: string };
  /** Called before code gets one of Node's modules. */
  onBuiltin: ((name: string) => void)[];
  /** Whether an installed package has imported one of the project's files. */
  isImportedByPackage?: boolean;
  /** Whether installed packages too are loaded afresh for each file. */
  reloadsPackages?: boolean;
  /** Told by a set-up module whose code has just run. */
  mark?: (doer: "project" | "package") => unknown;
  /** Wraps each `require` of a package by the project's code. */
  aroundPackage?: (load: () => unknown) => unknown;
}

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
  const at = key.includes("?") ? key.search(/(?<=\.([cm]?[jt]sx?|json))\?[^\\/]*$/) : -1;
  return at === -1 ? [key, ""] : [key.slice(0, at), key.slice(at)];
}
