// What the hooks for `import` and for `require` share.
import { isScript, isTypeScript } from "../system/file-types.ts";
import { isInstalled, isOwnFile } from "../system/own-files.ts";
import { isCodeCached } from "./code-cache.ts";
import type { Format } from "./format.ts";
import type { Module, ProjectFiles } from "./project-files.ts";
import type { Asker, Resolver } from "./resolve.ts";

/** A module, and the code to run for it, which may carry its source map. */
export interface Runnable {
  module: Module;
  code: string;
}

/** The loader, as its hooks see it. */
export interface Context {
  files: ProjectFiles;
  resolver: Resolver;
  /** The file that a path, an alias or a name of tapcheck's leads to. Otherwise it is for Node to say. */
  find(specifier: string, parent: string, asker: Asker): string | undefined;
  /** False once tsx has taken over. The hooks then pass everything on. */
  active: boolean;
  /** The code to run for one of our files, under the path or URL that V8 is to know it by. */
  codeOf(file: string, format: Format, name: string): Runnable;
  /** Called before code gets one of Node's modules, with "node:" in its name. */
  beforeBuiltin(name: string): void;
}

/** Whether the loader, and not Node, gives a file's code: the project's scripts, and any TypeScript. */
export function isOurs(file: string): boolean {
  return isTypeScript(file) || (isScript(file) && !isInstalled(file));
}

/**
 * Whether Node must compile some code itself: for coverage, to see the comment that brings a source
 * map, or because code from V8's cache has lost what `import()` needs to know of its caller.
 */
export function needsNode({ module, code }: Runnable): boolean {
  const { importsLazily, linksMap } = module.facts;
  return !isCodeCached || code !== module.code || Boolean(importsLazily || linksMap);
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
