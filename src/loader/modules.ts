// The fast path for `import`: what to do with a specifier or a URL, whichever Node asks.

import { isDependency, isTypeScript } from "../system/file-types.ts";
import { fs, path, url } from "../system/node.ts";
import type { Format } from "./format.ts";
import { readModule } from "./read.ts";
import { resolve, UNSURE } from "./resolve.ts";
import { hasModuleSyntax, mayImportDynamically } from "./syntax.ts";
import type { Tsconfig } from "./tsconfig.ts";

const { readFileSync } = fs;

export interface Resolved {
  url: string;
  format?: string | null;
}

export interface LoadContext {
  format?: string | null;
  importAttributes?: { type?: string };
}

export interface ModuleHooks {
  resolve(
    specifier: string,
    parentUrl: string | undefined,
    next: (specifier: string) => Resolved,
  ): Resolved | typeof UNSURE;
  /** An ES module's code, or undefined when Node is to load the URL itself. */
  load(address: string, context: LoadContext): string | undefined | typeof UNSURE;
}

function fileOf(address: string | undefined): string | undefined {
  return address?.startsWith("file:") ? url.fileURLToPath(address) : undefined;
}

/** The decisions of the fast path, apart from how a version of Node is hooked. */
export function createModuleHooks(
  tsconfig: Tsconfig,
  formatOf: (file: string) => Format,
  compile: (file: string) => string,
): ModuleHooks {
  const withFormat = (found: Resolved): Resolved | typeof UNSURE => {
    const file = fileOf(found.url);
    if (!file || !(isTypeScript(file) || (file.endsWith(".js") && !isDependency(file))))
      return found;
    const format = formatOf(file);
    // tsx works out the named exports of a compiled CommonJS module in ways of its own.
    if (
      format === "commonjs" &&
      (isTypeScript(file) || hasModuleSyntax(readFileSync(file, "utf8")))
    )
      return UNSURE;
    return { ...found, format };
  };
  const find: ModuleHooks["resolve"] = (specifier, parentUrl, next) => {
    const parent = fileOf(parentUrl);
    if (parentUrl && !parent) return UNSURE;
    try {
      const name = /^file:[^?#]*$/.test(specifier) ? url.fileURLToPath(specifier) : specifier;
      const target = resolve(name, parent, tsconfig);
      if (target === UNSURE) return UNSURE;
      return withFormat(next(path.isAbsolute(target) ? url.pathToFileURL(target).href : target));
    } catch {
      return UNSURE;
    }
  };
  const answers = new Map<string, Resolved>();
  return {
    resolve(specifier, parentUrl, next) {
      if (specifier.startsWith("node:")) return next(specifier);
      // Files of one kind in one directory get the same answers.
      const key = `${parentUrl?.replace(/\/[^/]*(\.\w+)$/, "/$1")} ${specifier}`;
      const found = answers.get(key) ?? find(specifier, parentUrl, next);
      if (found !== UNSURE) answers.set(key, { url: found.url, format: found.format });
      return found;
    },
    load(address, { format, importAttributes }) {
      const file = fileOf(address);
      if (!file || format === "commonjs") return undefined;
      if (file.endsWith(".json"))
        return (importAttributes?.type ?? "json") === "json" ? compile(file) : UNSURE;
      if (importAttributes?.type || !/\.(m?[jt]s|[jt]sx)$/.test(file)) return UNSURE;
      const { whole, code } = readModule(file, compile);
      if (mayImportDynamically(code)) return UNSURE;
      return format === "module" ? whole : undefined;
    },
  };
}
