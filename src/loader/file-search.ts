// The files that a path may mean, in TypeScript's order and in Node's.
import { isScript } from "../system/file-types.ts";
import { kindOf, readJson, realPath } from "../system/files.ts";
import { path } from "../system/node.ts";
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

/** A search adds each path that its answer depends on, whether or not anything is there. */
export type Looks = string[];

/** The files that a path may stand for, in the order in which they are tried. */
type Order = (file: string) => string[];

const ANY = /$/;
const PLAIN = [".ts", ".tsx", ".d.ts", ".js", ".jsx"];
/** For an extension that is written, those that TypeScript tries in its place. */
const SUBSTITUTES: [written: RegExp, tried: string[]][] = [
  [/\.(d\.ts|[jt]s)$/, PLAIN],
  [/\.[jt]sx$/, [".tsx", ".ts", ".d.ts", ".jsx", ".js"]],
  [/\.(d\.mts|m[jt]s)$/, [".mts", ".d.mts", ".mjs"]],
  [/\.(d\.cts|c[jt]s)$/, [".cts", ".d.cts", ".cjs"]],
  [/\.json$/, [".json"]],
];
/** What `require` adds to a path, and then what we do. */
const IMPLIED_BY_NODE = [".js", ".json", ".node", ".ts", ".tsx", ".jsx"];

function isDeclaration(file: string): boolean {
  return /\.d\.[cm]?ts$/.test(file);
}

function substitutes(file: string): string[] {
  const [written = ANY, tried = []] = SUBSTITUTES.find(([pattern]) => pattern.test(file)) ?? [];
  return tried.map((extension) => file.replace(written, extension));
}

function inTypeScriptsOrder(file: string): string[] {
  const added = PLAIN.map((extension) => file + extension);
  return [...substitutes(file), ...added, ...(isAsset(file, "") ? [file] : [])];
}

function inNodesOrder(file: string): string[] {
  const added = IMPLIED_BY_NODE.map((extension) => file + extension);
  return [file, ...[...substitutes(file), ...added].filter((other) => !isDeclaration(other))];
}

/** What a directory's package.json says, if it has one. */
export function manifestOf(directory: string, looks: Looks): Record<string, unknown> | undefined {
  const manifest = path.join(directory, "package.json");
  looks.push(manifest);
  return kindOf(manifest) === "file" ? readJson(manifest) : undefined;
}

/** A target as a file, and then as a directory: its package's `main`, or else its index. */
function* candidatesFor(target: Target, order: Order, looks: Looks): Generator<string> {
  if (!target.isDirectory) yield* order(target.path);
  looks.push(target.path);
  if (kindOf(target.path) !== "directory") return;
  const main = manifestOf(target.path, looks)?.main;
  const entry = typeof main === "string" && main !== "" && path.resolve(target.path, main);
  if (entry) yield* [...order(entry), ...order(path.join(entry, "index"))];
  yield* order(path.join(target.path, "index"));
}

/** The real path of the first candidate that is a file, among those with a `wanted` name. */
function firstFile(candidates: Iterable<string>, looks: Looks, wanted = ANY): string | undefined {
  for (const candidate of candidates) {
    if (!wanted.test(candidate)) continue;
    looks.push(candidate);
    if (kindOf(candidate) === "file") return realPath(candidate);
  }
  return undefined;
}

/** The script or asset that a declaration file describes. In an installed package, that is for Node to say. */
function codeBeside(declaration: string, looks: Looks): string | undefined {
  if (isInstalled(declaration)) return undefined;
  const [, stem = "", format] = /^(.*)\.d\.([cm]?)ts$/s.exec(declaration) ?? [];
  const others = format ? [] : inTypeScriptsOrder(stem).filter((file) => !isDeclaration(file));
  return firstFile([`${stem}.${format}js`, ...others], looks);
}

/**
 * The real path of the file that tsc takes for the first target that has one. For a declaration
 * file it is the code beside that, if there is any. With `typedFirst`, as under node10 resolution,
 * every target is tried for TypeScript before any is for JavaScript.
 */
export function findAsTsc(
  targets: Target[],
  looks: Looks,
  typedFirst?: boolean,
): string | undefined {
  for (const wanted of typedFirst ? [/\.[cm]?tsx?$/, ANY] : [ANY]) {
    for (const target of targets) {
      const exact = target.isExact && isScript(target.path) && firstFile([target.path], looks);
      const found =
        exact || firstFile(candidatesFor(target, inTypeScriptsOrder, looks), looks, wanted);
      if (found && target.isPackage) return undefined;
      if (found) return isDeclaration(found) ? codeBeside(found, looks) : found;
    }
  }
  return undefined;
}

/** The real path of the file that `require` takes for the first target that has one, or of its source. */
export function findAsNode(targets: Target[], looks: Looks): string | undefined {
  for (const target of targets) {
    const found = firstFile(candidatesFor(target, inNodesOrder, looks), looks);
    if (found) return found;
  }
  return undefined;
}
