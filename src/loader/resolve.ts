// Finds the file that a specifier names: by TypeScript's rules, then by Node's, and then leniently.

import { isTypeScript } from "../system/file-types.ts";
import { findUp } from "../system/files.ts";
import { fs, path } from "../system/node.ts";
import { isInstalled, ownFile } from "../system/own-files.ts";
import { pathOf } from "../system/paths.ts";
import { isAsset } from "./assets.ts";
import { FileSearch, type OnLook, type Target } from "./file-search.ts";
import { withRootDirs } from "./tsconfig/config-file.ts";
import type { Tsconfigs } from "./tsconfig/tsconfigs.ts";

/** Whether `import` or `require` asks. */
export type Asker = "import" | "require";

const RELATIVE = /^\.\.?([\\/]|$)/;
const NAMES_DIRECTORY = /(^|[\\/])\.{0,2}$/;
const URL_SCHEME = /^(node|data|file):|^[\w+.-]+:\/\//;

/** The path that Node went looking for before it gave up. */
function missingPathIn(error: unknown): string | undefined {
  const { url: address, message = "" } = error as { url?: string; message?: string };
  const named =
    address ??
    /^Cannot find (?:module|package) '(.+?)'(?: imported from|\.|$)/m.exec(message)?.[1] ??
    "";
  const missing = pathOf(named);
  return path.isAbsolute(missing) ? missing.replace(/[\\/]package\.json$/, "") : undefined;
}

function packageRoot(file: string): string {
  return path.dirname(findUp(path.dirname(file), "package.json") ?? file);
}

/** The directory in node_modules of the package that a specifier names, and the path that it spells there. */
export function findPackage(
  specifier: string,
  parent: string,
): { directory: string; path: string } | undefined {
  const name = /^(@[^/]+\/)?[^./#][^/]*/.exec(specifier)?.[0];
  const directory = name && findUp(path.dirname(parent), path.join("node_modules", name));
  if (!directory) return undefined;
  return { directory, path: path.join(directory, specifier.slice(name.length)) };
}

/** Whether a specifier is one of the entries with which a file declares tapcheck's tests. */
export function usesTapcheck(specifier: string): boolean {
  return specifier === "tapcheck" || specifier === "tapcheck/describe";
}

/** One of tapcheck's entries, if the installed copy is this one. Node takes milliseconds to say the same. */
export function ownEntry(
  specifier: string,
  parent: string,
  extension: ".js" | ".cjs",
): string | undefined {
  const match = /^tapcheck(?:\/(mock|snapshot|describe))?$/.exec(specifier);
  const installed = match && findPackage(specifier, parent);
  if (!installed) return undefined;
  const file = ownFile((match[1] ?? "index") + extension);
  const isThisCopy =
    fs.realpathSync.native(installed.directory) === path.dirname(path.dirname(file));
  return isThisCopy ? file : undefined;
}

/** The one resolver, for `import` and `require`, and for the import graph. Keep it for one run at most. */
export class Resolver {
  readonly #tsconfigs: Tsconfigs;
  readonly #search: FileSearch;
  readonly #onLook: OnLook;
  /** The files of one directory mostly import the same few. As in Node, only a find is remembered. */
  readonly #found = new Map<string, { file: string; looks: string[] }>();
  #looks: string[] = [];

  /** For each answer, `onLook` hears of every path at which a change could give another answer. */
  constructor(tsconfigs: Tsconfigs, onLook: OnLook = () => {}) {
    this.#tsconfigs = tsconfigs;
    this.#onLook = onLook;
    this.#search = new FileSearch((place) => {
      this.#looks.push(place);
      onLook(place);
    });
  }

  /** The real path for a specifier that is a path or an alias. Otherwise it is for Node to say. */
  find(specifier: string, parent: string, asker: Asker): string | undefined {
    // An installed package's JavaScript is written for Node.
    if (isInstalled(parent) && !isTypeScript(parent)) return undefined;
    const own = this.#tsconfigs.ownOf(parent);
    const typed = isTypeScript(parent) || own?.config.compilerOptions?.allowJs === true;
    const key = `${asker} ${typed} ${own?.path}\0${path.dirname(parent)}\0${specifier}`;
    const known = this.#found.get(key);
    for (const place of known?.looks ?? []) this.#onLook(place);
    if (known) return known.file;

    this.#looks = [];
    const targets = this.#targets(specifier, parent, typed);
    const isPath = RELATIVE.test(specifier) || path.isAbsolute(specifier);
    // Node's order holds for paths that JavaScript requires, and for paths in installed packages.
    const isForNode = isPath && ((!typed && asker === "require") || isInstalled(parent));
    const file =
      (isForNode ? undefined : this.#search.asTypeScript(targets, own?.typedFirst === true)) ??
      // A bare name that tsc has no code for is a package's, until Node has said otherwise.
      (isPath ? this.#search.asNode(targets) : undefined);
    if (file) this.#found.set(key, { file, looks: this.#looks });
    this.#looks = [];
    return file;
  }

  /**
   * Looks again where Node has failed: a package's `exports` may name `x.js` where there is `x.ts`,
   * an `import` may leave out an extension, and an alias may lead to what tsc does not know.
   */
  findAfter(error: unknown, specifier: string, parent: string): string | undefined {
    const { code } = Object(error);
    if (!/^(ERR_)?MODULE_NOT_FOUND$|^ERR_UNSUPPORTED_DIR_IMPORT$/.test(code)) return undefined;
    const installed = findPackage(specifier, parent);
    const isOpen = installed && !this.#search.manifestOf(installed.directory)?.exports;
    const places = [missingPathIn(error), isOpen ? installed.path : undefined];
    return this.#search.asNode([
      ...this.#targets(specifier, parent, false),
      ...places.flatMap((place) => (place ? { path: place } : [])),
    ]);
  }

  /** The paths that a specifier stands for, by the importer's place and its tsconfig. */
  #targets(specifier: string, parent: string, typed: boolean): Target[] {
    const isDirectory = NAMES_DIRECTORY.test(specifier);
    const target = (place: string): Target => ({ path: place, isDirectory, isExact: !typed });
    if (RELATIVE.test(specifier)) {
      const place = path.resolve(path.dirname(parent), specifier);
      return withRootDirs(this.#tsconfigs.ownOf(parent), place).map(target);
    }
    if (URL_SCHEME.test(specifier)) return [];
    const aliases = this.#tsconfigs.aliases(specifier, parent).map((place) => path.resolve(place));
    const installed = aliases.some(isInstalled) ? findPackage(specifier, parent) : undefined;
    const targets = aliases.map((place) => ({
      ...target(place),
      // An alias that adds an extension means that very file.
      isExact: !typed || path.extname(place) !== path.extname(specifier),
      isPackage: installed && place === path.resolve(installed.path),
    }));
    if (!path.isAbsolute(specifier)) return targets;
    // Vite serves the project's directory, and its public/, from the root.
    const served = isAsset(specifier, "") ? ["public", ""] : [];
    const places = served.map((folder) => path.join(packageRoot(parent), folder, specifier));
    return [...targets, ...[path.resolve(specifier), ...places].map(target)];
  }
}
