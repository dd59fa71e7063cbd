// Whether a file is an ES module or CommonJS.
import { isTypeScript } from "../system/file-types.ts";
import { kindOf, readBytes, readJson } from "../system/files.ts";
import { fs, path } from "../system/node.ts";
import { loadPart } from "../system/parts.ts";
import { loadParts, storeEntry } from "./cache.ts";

/** The two kinds of module. */
export type Format = "module" | "commonjs";

/**
 * Where no `type` is given, Node runs JavaScript that is written as an ES module as one. A file that
 * Node could not run so is compiled to CommonJS, where more is allowed.
 */
function formatBySyntax(file: string, keeps: boolean): Format {
  const [key, source] = [`syntax\0${file}`, readBytes(file)];
  const [stored, known] = (keeps && loadParts(key)) || [];
  const isKnown = known && stored?.equals(source);
  const needed: string[] | null = isKnown
    ? JSON.parse(known.toString())
    : loadPart("compiler").filesOfModule(source.toString());
  if (keeps && !isKnown) storeEntry(key, [source, JSON.stringify(needed)]);
  const isThere = (name: string): boolean =>
    !isTypeScript(name) && kindOf(path.join(path.dirname(file), name)) === "file";
  return needed?.every(isThere) ? "module" : "commonjs";
}

/** Tells formats apart as Node does. It remembers, so keep it briefly. With `keeps`, it uses the cache. */
export function createFormatReader(keeps = false): (file: string) => Format {
  const types = new Map<string, unknown>();
  const typeOf = (directory: string): unknown => {
    const [parent, manifest] = [path.dirname(directory), path.join(directory, "package.json")];
    if (types.has(directory) || path.basename(directory) === "node_modules")
      return types.get(directory);
    if (fs.existsSync(manifest)) types.set(directory, readJson(manifest).type);
    else types.set(directory, parent === directory ? undefined : typeOf(parent));
    return types.get(directory);
  };
  return (file) => {
    if (/\.[cm][jt]s$/.test(file)) return file.at(-3) === "m" ? "module" : "commonjs";
    const type = typeOf(path.dirname(file));
    if (type === "module" || type === "commonjs") return type;
    if (!file.endsWith(".js") || kindOf(file) !== "file") return "commonjs";
    if (!types.has(file)) types.set(file, formatBySyntax(file, keeps));
    return types.get(file) as Format;
  };
}
