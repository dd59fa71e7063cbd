// The files that a path may mean, in TypeScript's order and in Node's.
import { isScript } from "../system/file-types.ts";
import { kindOf, readJson } from "../system/files.ts";
import { fs, path } from "../system/node.ts";
import { isInstalled } from "../system/own-files.ts";
import { isAsset } from "./assets.ts";

/** A path to look for, as an import or an alias gives it. */
export interface Target {
  path: string;
  /** It was written as only a directory can be, such as `..` or `./lib/`. */
  isDirectory?: boolean;
  /** The very file that it names goes before any source of that: `x.js` before `x.ts`. */
  isExact?: boolean;
  /** It is the package that Node takes too, as under `"*": ["node_modules/*"]`. Its `exports` decide. */
  isPackage?: boolean;
}

/** Hears of each path that a search depends on, whether or not anything is there. */
export type OnLook = (path: string) => void;

const { lstatSync, realpathSync } = fs;
const PLAIN = [".ts", ".tsx", ".d.ts", ".js", ".jsx"];
const WITH_JSX = [".tsx", ".ts", ".d.ts", ".jsx", ".js"];
const MODULE = [".mts", ".d.mts", ".mjs"];
const COMMONJS = [".cts", ".d.cts", ".cjs"];
/** The extensions that TypeScript tries in place of the one that is written. */
const SUBSTITUTES: Record<string, string[]> = {
  ".js": PLAIN,
  ".ts": PLAIN,
  ".jsx": WITH_JSX,
  ".tsx": WITH_JSX,
  ".mjs": MODULE,
  ".mts": MODULE,
  ".cjs": COMMONJS,
  ".cts": COMMONJS,
  ".json": [".json"],
};
/** What `require` adds to a path, and then what we do. */
const IMPLIED_BY_NODE = [".js", ".json", ".node", ".ts", ".tsx", ".jsx"];

function isDeclaration(file: string): boolean {
  return /\.d\.[cm]?ts$/.test(file);
}

function substitutes(file: string): string[] {
  const extension = path.extname(file);
  const stem = file.replace(isDeclaration(file) ? /\.d\.\w+$/ : /\.\w+$/, "");
  return SUBSTITUTES[extension]?.map((other) => stem + other) ?? [];
}

function inTypeScriptsOrder(file: string): string[] {
  const added = PLAIN.map((extension) => file + extension);
  return [...substitutes(file), ...added, ...(isAsset(file, "") ? [file] : [])];
}

function inNodesOrder(file: string): string[] {
  const added = IMPLIED_BY_NODE.map((extension) => file + extension);
  return [file, ...[...substitutes(file), ...added].filter((other) => !isDeclaration(other))];
}

/** Looks for files. It remembers where directories' links lead, so keep it briefly. */
export class FileSearch {
  readonly #realDirectories = new Map<string, string>();
  readonly #onLook: OnLook;

  constructor(onLook: OnLook) {
    this.#onLook = onLook;
  }

  /**
   * The real path of the file that tsc takes for the first target that has one. For a declaration
   * file it is the code beside that, if there is any. With `typedFirst`, as under node10 resolution,
   * every target is tried for TypeScript before any is for JavaScript.
   */
  asTypeScript(targets: Target[], typedFirst: boolean): string | undefined {
    for (const wanted of typedFirst ? [/\.[cm]?tsx?$/, /$/] : [/$/]) {
      for (const target of targets) {
        const exact = target.isExact && isScript(target.path) && this.#realFile(target.path);
        const candidates = this.#candidates(target, inTypeScriptsOrder);
        const found = exact || this.#first(candidates, (file) => wanted.test(file));
        if (found && target.isPackage) return undefined;
        if (found) return isDeclaration(found) ? this.#codeBeside(found) : found;
      }
    }
    return undefined;
  }

  /** The real path of the file that `require` takes for the first target that has one, or of its source. */
  asNode(targets: Target[]): string | undefined {
    for (const target of targets) {
      const found = this.#first(this.#candidates(target, inNodesOrder), () => true);
      if (found) return found;
    }
    return undefined;
  }

  /** What a directory's package.json says, if it has one. */
  manifestOf(directory: string): Record<string, unknown> | undefined {
    const manifest = path.join(directory, "package.json");
    this.#onLook(manifest);
    return kindOf(manifest) === "file" ? readJson(manifest) : undefined;
  }

  /** The script or asset that a declaration file describes. In an installed package, that is for Node to say. */
  #codeBeside(declaration: string): string | undefined {
    if (isInstalled(declaration)) return undefined;
    const [, stem = "", format] = /^(.*)\.d\.([cm]?)ts$/s.exec(declaration) ?? [];
    const candidates = [`${stem}.${format}js`, ...(format ? [] : inTypeScriptsOrder(stem))];
    return this.#first(candidates, (file) => !isDeclaration(file));
  }

  /** A target as a file, and then as a directory: its package's `main`, or else its index. */
  *#candidates(target: Target, order: (file: string) => string[]): Generator<string> {
    if (!target.isDirectory) yield* order(target.path);
    this.#onLook(target.path);
    if (kindOf(target.path) !== "directory") return;
    const main = this.manifestOf(target.path)?.main;
    const entry = typeof main === "string" && main !== "" && path.resolve(target.path, main);
    if (entry) yield* [...order(entry), ...order(path.join(entry, "index"))];
    yield* order(path.join(target.path, "index"));
  }

  #first(candidates: Iterable<string>, fits: (file: string) => boolean): string | undefined {
    for (const candidate of candidates) {
      const found = fits(candidate) && this.#realFile(candidate);
      if (found) return found;
    }
    return undefined;
  }

  /** The real path of a file, if there is one at this path. */
  #realFile(file: string): string | undefined {
    this.#onLook(file);
    try {
      const stats = lstatSync(file, { throwIfNoEntry: false });
      if (stats?.isSymbolicLink()) return kindOf(file) === "file" ? realpathSync(file) : undefined;
      if (!stats || stats.isDirectory()) return undefined;
      const directory = path.dirname(file);
      const real = this.#realDirectories.get(directory) ?? realpathSync(directory);
      this.#realDirectories.set(directory, real);
      return real === directory ? file : path.join(real, path.basename(file));
    } catch {
      return undefined;
    }
  }
}
