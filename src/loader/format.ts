// Whether a file is an ES module or CommonJS.
import { readJson } from "../system/files.ts";
import { fs, path } from "../system/node.ts";

const { existsSync } = fs;

/** The two kinds of module. */
export type Format = "module" | "commonjs";

/** Tells formats apart by extension and by the package's `type`. It remembers, so keep it briefly. */
export function createFormatReader(): (file: string) => Format {
  const types = new Map<string, Format>();
  const typeOf = (directory: string): Format => {
    const parent = path.dirname(directory);
    const manifest = path.join(directory, "package.json");
    let type = types.get(directory);
    if (type) return type;
    if (path.basename(directory) === "node_modules") type = "commonjs";
    else if (existsSync(manifest))
      type = readJson(manifest).type === "module" ? "module" : "commonjs";
    else type = parent === directory ? "commonjs" : typeOf(parent);
    types.set(directory, type);
    return type;
  };
  return (file) => {
    if (/\.m[jt]s$/.test(file)) return "module";
    return /\.c[jt]s$/.test(file) ? "commonjs" : typeOf(path.dirname(file));
  };
}
