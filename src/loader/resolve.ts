// Finds the file that an import names, but only where no order of preference is involved.

import { isDependency, isTypeScript } from "../system/file-types.ts";
import { kindOf } from "../system/files.ts";
import { path } from "../system/node.ts";
import type { Tsconfig } from "./tsconfig.ts";

/** The answer when tsx must decide. */
export const UNSURE: unique symbol = Symbol("unsure");

const IMPLIED = [".ts", ".tsx", ".jsx", ".js", ".json"];
/** The files that may stand for an import's extension. */
const SOURCES: Record<string, string[]> = {
  ".js": [".ts", ".tsx", ".jsx"],
  ".jsx": [".tsx", ".ts", ".js"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};

/** The one file that a path can mean, or undefined when there is none. */
function findOnly(target: string, fromTypeScript: boolean): string | typeof UNSURE | undefined {
  const extension = path.extname(target);
  const kind = kindOf(target);
  const complete = /^\.([cm]?ts|tsx|json|node)$/.test(extension);
  const stem = target.slice(0, target.length - extension.length);
  const sources = SOURCES[extension]?.map((other) => stem + other);
  const candidates = complete ? [] : (sources ?? IMPLIED.map((implied) => target + implied));
  if (kind === "directory") {
    if (complete || sources || kindOf(path.join(target, "package.json"))) return UNSURE;
    candidates.push(...IMPLIED.map((implied) => path.join(target, `index${implied}`)));
  }
  const found = candidates.filter((candidate) => kindOf(candidate) === "file");
  if (kind === "file") return found.length === 0 ? target : UNSURE;
  return found.length > 1 || (found.length > 0 && sources && !fromTypeScript) ? UNSURE : found[0];
}

/**
 * What to ask Node for in place of `specifier`: a file's path, or the specifier itself where
 * Node's own rules come first. If Node then finds nothing, that too is a case for tsx.
 */
export function resolve(
  specifier: string,
  parent: string | undefined,
  tsconfig: Tsconfig,
): string | typeof UNSURE {
  if (parent === undefined || specifier.startsWith("node:")) return specifier;
  if (/\?|.#|(^|\/)\.{0,2}$/.test(specifier)) return UNSURE;
  const fromTypeScript = isTypeScript(parent);
  if (isDependency(parent)) return fromTypeScript ? UNSURE : specifier;
  if (/^\.\.?\//.test(specifier) || path.isAbsolute(specifier)) {
    if (specifier.includes("%")) return UNSURE;
    return findOnly(path.resolve(path.dirname(parent), specifier), fromTypeScript) ?? UNSURE;
  }
  if (/^[\w+.-]+:|^\./.test(specifier)) return UNSURE;
  for (const alias of tsconfig.aliases(specifier)) {
    const found = findOnly(path.normalize(alias), fromTypeScript);
    if (found) return found;
  }
  return specifier;
}
