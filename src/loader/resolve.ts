// Finds the file that a specifier names: TypeScript's rules first, and Node's for packages.

import { isTypeScript } from "../system/file-types.ts";
import { findUp, kindOf, readJson } from "../system/files.ts";
import { fs, Module, path } from "../system/node.ts";
import { isInstalled, ownFile } from "../system/own-files.ts";
import { pathOf } from "../system/paths.ts";
import type { Tsconfigs } from "./tsconfig/tsconfigs.ts";

/** Whether `import` or `require` asks. */
export type Asker = "import" | "require";

const { lstatSync, realpathSync } = fs;
const TYPESCRIPT_FIRST = [".ts", ".tsx", ".jsx", ".js", ".json"];
const JAVASCRIPT_FIRST = [".js", ".json", ".node", ".ts", ".tsx", ".jsx"];
/** The files that an import's extension may stand for. */
const SOURCES: Record<string, string[]> = {
  ".js": [".ts", ".tsx", ".js", ".jsx"],
  ".jsx": [".tsx", ".ts", ".jsx", ".js"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};
const COMPLETE = /^\.([cm]?ts|tsx|json|node)$/;
const RELATIVE = /^\.\.?([\\/]|$)/;
const NAMES_DIRECTORY = /(^|[\\/])\.{0,2}$/;

/** Emptied for each new resolver, as links may have changed since the last. */
const realDirectories = new Map<string, string>();

/** The real path of a file, if there is one at this path. */
function realFile(file: string): string | undefined {
  try {
    const stats = lstatSync(file, { throwIfNoEntry: false });
    if (stats?.isSymbolicLink()) return kindOf(file) === "file" ? realpathSync(file) : undefined;
    if (!stats || stats.isDirectory()) return undefined;
    const directory = path.dirname(file);
    const real = realDirectories.get(directory) ?? realpathSync(directory);
    realDirectories.set(directory, real);
    return real === directory ? file : path.join(real, path.basename(file));
  } catch {
    return undefined;
  }
}

function firstFile(candidates: string[]): string | undefined {
  for (const candidate of candidates) {
    const found = realFile(candidate);
    if (found) return found;
  }
  return undefined;
}

/** How one importer ranks the files that a path may mean. The ranks are those of tsx. */
interface Preference {
  /** TypeScript goes before the very file that is named: `x.ts` before `x.js`. */
  typed: boolean;
  asker: Asker;
}

function findFile(target: string, { typed, asker }: Preference): string | undefined {
  const extension = path.extname(target);
  if (COMPLETE.test(extension)) return realFile(target);
  const stem = target.slice(0, target.length - extension.length);
  const implied =
    isInstalled(target) || (!typed && asker === "require") ? JAVASCRIPT_FIRST : TYPESCRIPT_FIRST;
  const others =
    SOURCES[extension]?.map((other) => stem + other) ?? implied.map((other) => target + other);
  return firstFile(typed ? [...others, target] : [target, ...others]);
}

function mainOf(directory: string, preference: Preference): string | undefined {
  const manifest = path.join(directory, "package.json");
  const { main } = kindOf(manifest) === "file" ? readJson(manifest) : {};
  if (typeof main !== "string" || main === "") return undefined;
  const target = path.resolve(directory, main);
  const exact = { ...preference, typed: false };
  return findFile(target, exact) ?? findFile(path.join(target, "index"), exact);
}

/** The file that a path leads to, with its extension left out or changed, or as a directory. */
function findPath(
  target: string,
  namesDirectory: boolean,
  preference: Preference,
): string | undefined {
  const file = namesDirectory ? undefined : findFile(target, preference);
  if (file || kindOf(target) !== "directory") return file;
  // `require("./lib")` is Node's own case, and has its order: "main" first, and JavaScript first.
  const byNode = (preference.asker === "require" && !namesDirectory) || isInstalled(target);
  const index = (): string | undefined =>
    findFile(path.join(target, "index"), byNode ? { typed: false, asker: "require" } : preference);
  return byNode ? (mainOf(target, preference) ?? index()) : (index() ?? mainOf(target, preference));
}

/** The path that Node went looking for before it gave up. */
export function missingPathIn(error: unknown): string | undefined {
  const {
    code = "",
    url: address,
    message = "",
  } = error as { code?: string; url?: string; message?: string };
  if (!/^(ERR_)?MODULE_NOT_FOUND$|^ERR_UNSUPPORTED_DIR_IMPORT$/.test(code)) return undefined;
  const named =
    address ??
    /^Cannot find (?:module|package) '(.+?)'(?: imported from|\.|$)/m.exec(message)?.[1] ??
    "";
  const missing = pathOf(named);
  return path.isAbsolute(missing) ? missing : undefined;
}

/** One of tapcheck's entries, if the installed copy is this one. Node takes milliseconds to say the same. */
export function ownEntry(
  specifier: string,
  parent: string,
  extension: ".js" | ".cjs",
): string | undefined {
  const [, entry = "index"] = /^tapcheck(?:\/(mock|snapshot))?$/.exec(specifier) ?? [undefined, ""];
  const installed = entry && findUp(path.dirname(parent), `node_modules${path.sep}tapcheck`);
  const file = ownFile(entry + extension);
  return installed && realpathSync.native(installed) === path.dirname(path.dirname(file))
    ? file
    : undefined;
}

/** The one resolver, for `import` and `require`, for precompiling, and for the import graph. */
export class Resolver {
  readonly #tsconfigs: Tsconfigs;
  /** The files of one directory mostly import the same few. As in Node, only a find is remembered. */
  readonly #found = new Map<string, string>();

  constructor(tsconfigs: Tsconfigs) {
    this.#tsconfigs = tsconfigs;
    realDirectories.clear();
  }

  /** The real path for a specifier that is a path or an alias. Otherwise it is for Node to say. */
  find(specifier: string, parent: string, asker: Asker): string | undefined {
    const directory =
      specifier[0] === "." &&
      parent.endsWith(".ts") &&
      parent.slice(0, parent.lastIndexOf(path.sep));
    const key = `${asker} ${directory || parent}\0${specifier}`;
    const found = this.#found.get(key) ?? this.#search(specifier, parent, asker);
    if (found) this.#found.set(key, found);
    return found;
  }

  #search(specifier: string, parent: string, asker: Asker): string | undefined {
    const isPath = RELATIVE.test(specifier) || path.isAbsolute(specifier);
    if (!isPath && /^(node|data|file):|^[\w+.-]+:\/\//.test(specifier)) return undefined;
    // An installed package's JavaScript is written for Node.
    if (isInstalled(parent) && !isTypeScript(parent)) return undefined;
    const targets = isPath
      ? [path.resolve(path.dirname(parent), specifier)]
      : this.#tsconfigs.aliases(specifier, parent);
    if (targets.length === 0) return undefined;
    const typed =
      isTypeScript(parent) ||
      this.#tsconfigs.ownOf(parent)?.config.compilerOptions?.allowJs === true;
    for (const target of targets) {
      const found = findPath(
        isPath ? target : path.resolve(target),
        NAMES_DIRECTORY.test(specifier),
        {
          typed,
          asker,
        },
      );
      if (found) return found;
    }
    return undefined;
  }

  /** Looks again where Node has failed: a package's `exports` may name `x.js` where there is `x.ts`. */
  findAfter(error: unknown, specifier: string, parent: string, asker: Asker): string | undefined {
    const preference = { typed: false, asker };
    const missing = missingPathIn(error);
    if (missing)
      return (
        findPath(missing.replace(/[\\/]package\.json$/, ""), false, preference) ??
        this.#inPackage(specifier, parent, preference)
      );
    if (Reflect.get(Object(error), "code") !== "MODULE_NOT_FOUND") return undefined;
    return RELATIVE.test(specifier)
      ? findPath(path.resolve(path.dirname(parent), specifier), false, preference)
      : this.#inPackage(specifier, parent, preference);
  }

  /** A path inside a package that has no `exports`. */
  #inPackage(specifier: string, parent: string, preference: Preference): string | undefined {
    const name = /^(@[^/]+\/)?[^./#][^/]*/.exec(specifier)?.[0];
    for (const folder of (name && Module.createRequire(parent).resolve.paths(specifier)) || []) {
      const manifest = path.join(folder, name ?? "", "package.json");
      if (kindOf(manifest) !== "file") continue;
      return readJson(manifest).exports
        ? undefined
        : findPath(path.join(folder, specifier), false, preference);
    }
    return undefined;
  }
}
