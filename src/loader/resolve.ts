// Finds the file that a specifier names: by TypeScript's rules, then by Node's, and then leniently.

import type { Request } from "../syntax/facts.ts";
import { codeOf } from "../system/errors.ts";
import { isTypeScript } from "../system/file-types.ts";
import { findUp } from "../system/files.ts";
import { fs, path } from "../system/node.ts";
import { isInstalled, ownFile } from "../system/own-files.ts";
import { pathOf } from "../system/paths.ts";
import { isAsset } from "./assets.ts";
import { findAsNode, findAsTsc, type Looks, manifestOf, type Target } from "./file-search.ts";
import { look } from "./findings.ts";
import type { Format } from "./format.ts";
import { withRootDirs } from "./tsconfig/config-file.ts";
import type { Tsconfigs } from "./tsconfig/tsconfigs.ts";

/** Whether `import` or `require` asks. */
export type Asker = "import" | "require";

const RELATIVE = /^\.\.?([\\/]|$)/;
const NAMES_DIRECTORY = /(^|[\\/])\.{0,2}$/;
const NOT_FOUND = /^(ERR_)?MODULE_NOT_FOUND$|^ERR_UNSUPPORTED_DIR_IMPORT$/;
const NAMES_MISSING = /^Cannot find (?:module|package) '(.+?)'(?: imported from|\.|$)/m;
const URL_SCHEME = /^(node|data|file):|^[\w+.-]+:\/\//;

/** Which of the two asks for a module that a file of this format names. */
export function askerOf(kind: Request["kind"], format: Format): Asker {
  return kind === "require" || (kind === "static" && format === "commonjs") ? "require" : "import";
}

/** The path that Node went looking for before it gave up. */
function missingPathIn(error: unknown): string | undefined {
  const { url: address, message = "" } = error as { url?: string; message?: string };
  const missing = pathOf(address ?? NAMES_MISSING.exec(message)?.[1] ?? "");
  return path.isAbsolute(missing) ? missing.replace(/[\\/]package\.json$/, "") : undefined;
}

function packageRoot(file: string): string {
  return path.dirname(findUp(path.dirname(file), "package.json", look) ?? file);
}

/** The directory in node_modules of the package that a specifier names, and the path that it spells there. */
export function findPackage(
  specifier: string,
  parent: string,
): { directory: string; path: string } | undefined {
  const name = /^(@[^/]+\/)?[^./#][^/]*/.exec(specifier)?.[0];
  const directory = name && findUp(path.dirname(parent), path.join("node_modules", name), look);
  if (!directory) return undefined;
  return { directory, path: path.join(directory, specifier.slice(name.length)) };
}

/** Whether a specifier is one of the entries with which a file declares tapcheck's tests. */
export function usesTapcheck(specifier: string): boolean {
  return specifier === "tapcheck" || specifier === "tapcheck/describe";
}

/** One of tapcheck's entries, if the installed copy is this one. Node takes milliseconds to say the same. */
function ownEntry(specifier: string, parent: string, asker: Asker): string | undefined {
  const match = /^tapcheck(?:\/(mock|snapshot|describe))?$/.exec(specifier);
  const installed = match && findPackage(specifier, parent);
  if (!installed) return undefined;
  const file = ownFile((match[1] ?? "index") + (asker === "import" ? ".js" : ".cjs"));
  const root = path.dirname(path.dirname(file));
  return fs.realpathSync.native(installed.directory) === root ? file : undefined;
}

/** The one resolver, for `import` and `require`, and for the import graph. Keep it for one run at most. */
export class Resolver {
  readonly #tsconfigs: Tsconfigs;

  constructor(tsconfigs: Tsconfigs) {
    this.#tsconfigs = tsconfigs;
  }

  /** The real path for a path, an alias or a name of tapcheck's. Otherwise it is for Node to say. */
  find(specifier: string, parent: string, asker: Asker, looks: Looks = []): string | undefined {
    // An installed package's JavaScript is written for Node.
    if (isInstalled(parent) && !isTypeScript(parent)) return ownEntry(specifier, parent, asker);
    const own = this.#tsconfigs.ownOf(parent);
    const typed = isTypeScript(parent) || own?.config.compilerOptions?.allowJs === true;
    const targets = this.#targets(specifier, parent, typed);
    const isPath = RELATIVE.test(specifier) || path.isAbsolute(specifier);
    // Node's order holds for paths that JavaScript requires, and for paths in installed packages.
    const isForNode = isPath && ((!typed && asker === "require") || isInstalled(parent));
    const file = isForNode ? undefined : findAsTsc(targets, looks, own?.typedFirst);
    // A bare name that tsc has no code for is a package's, until Node has said otherwise.
    return file ?? (isPath ? findAsNode(targets, looks) : ownEntry(specifier, parent, asker));
  }

  /**
   * Looks again where Node has failed: a package's `exports` may name `x.js` where there is `x.ts`,
   * an `import` may leave out an extension, and an alias may lead to what tsc does not know.
   */
  findAfter(
    error: unknown,
    specifier: string,
    parent: string,
    looks: Looks = [],
  ): string | undefined {
    if (!NOT_FOUND.test(codeOf(error) ?? "")) return undefined;
    const installed = findPackage(specifier, parent);
    const isOpen = installed && !manifestOf(installed.directory, looks)?.exports;
    const places = [missingPathIn(error), isOpen ? installed.path : undefined];
    const more = places.flatMap((place) => (place ? { path: place } : []));
    return findAsNode([...this.#targets(specifier, parent, false), ...more], looks);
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
