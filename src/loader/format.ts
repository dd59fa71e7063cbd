// Whether a file is an ES module or CommonJS.
import { kindOf, readJson } from "../system/files.ts";
import { Module, path } from "../system/node.ts";
import { loadPart, type Parts } from "../system/parts.ts";
import { readBytes } from "../system/real-fs.ts";
import { look, rememberFindings } from "./findings.ts";

/** The two kinds of module. */
export type Format = "module" | "commonjs";

type AsModule = ReturnType<Parts["compiler"]["readAsModule"]>;

function readAsModule(file: string): AsModule {
  if (!look(file) || kindOf(file) !== "file") return null;
  return loadPart("compiler").readAsModule(readBytes(file).toString());
}

/**
 * Where no `type` is given, Node runs JavaScript that is written as an ES module as one. So do we,
 * if it must be one or if all that it reaches is. Otherwise it is compiled to CommonJS, which can
 * also take names from any package, and paths without an extension.
 */
function formatBySyntax(entry: string, read: (file: string) => AsModule): Format {
  const files = new Set([entry]);
  for (const file of files) {
    const found = file.endsWith(".js") && read(file);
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
  const typeOf = rememberFindings((directory): unknown => {
    if (path.basename(directory) === "node_modules") return undefined;
    const [parent, manifest] = [path.dirname(directory), path.join(directory, "package.json")];
    if (look(manifest)) return readJson(manifest).type;
    return parent === directory ? undefined : typeOf(parent);
  });
  const read = rememberFindings(readAsModule, keeps && "syntax");
  const bySyntax = rememberFindings((file) => formatBySyntax(file, read));
  return (file) => {
    if (/\.[cm][jt]s$/.test(file)) return file.at(-3) === "m" ? "module" : "commonjs";
    const type = typeOf(path.dirname(file));
    return type === "module" || type === "commonjs" ? type : bySyntax(file);
  };
}
