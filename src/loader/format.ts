// Whether a file is an ES module or CommonJS.
import { kindOf, readBytes, readJson } from "../system/files.ts";
import { fs, Module, path } from "../system/node.ts";
import { loadPart, type Parts } from "../system/parts.ts";
import { loadParts, storeEntry } from "./cache.ts";

/** The two kinds of module. */
export type Format = "module" | "commonjs";

type AsModule = ReturnType<Parts["compiler"]["readAsModule"]>;

function readAsModule(file: string, keeps: boolean): AsModule {
  if (!file.endsWith(".js") || kindOf(file) !== "file") return null;
  const [key, source] = [`syntax\0${file}`, readBytes(file)];
  const [stored, known] = (keeps && loadParts(key)) || [];
  if (known && stored?.equals(source)) return JSON.parse(known.toString());
  const found = loadPart("compiler").readAsModule(source.toString());
  if (keeps) storeEntry(key, [source, JSON.stringify(found)]);
  return found;
}

/**
 * Where no `type` is given, Node runs JavaScript that is written as an ES module as one. So do we,
 * if it must be one or if all that it reaches is. Otherwise it is compiled to CommonJS, which can
 * also take names from any package, and paths without an extension.
 */
function formatBySyntax(entry: string, read: (file: string) => AsModule): Format {
  const files = new Set([entry]);
  for (const file of files) {
    const found = read(file);
    if (!found) return "commonjs";
    for (const name of found.must ? [] : found.imports) {
      const isModule = Module.isBuiltin(name) || /^tapcheck(\/|$)|\.mjs$/.test(name);
      if (!isModule && !name.startsWith(".")) return "commonjs";
      if (!isModule) files.add(path.join(path.dirname(file), name));
    }
  }
  return "module";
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
  const modules = new Map<string, AsModule>();
  const read = (file: string): AsModule => {
    if (!modules.has(file)) modules.set(file, readAsModule(file, keeps));
    return modules.get(file) ?? null;
  };
  return (file) => {
    if (/\.[cm][jt]s$/.test(file)) return file.at(-3) === "m" ? "module" : "commonjs";
    const type = typeOf(path.dirname(file));
    if (type === "module" || type === "commonjs") return type;
    if (!types.has(file)) types.set(file, formatBySyntax(file, read));
    return types.get(file) as Format;
  };
}
