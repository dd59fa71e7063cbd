// Facts about the user's project that are read from its files anew in every process.
import { fs, Module, path } from "./node.ts";

const { existsSync, readFileSync, statSync } = fs;

export type Format = "module" | "commonjs";

/** Where the process started; tests may change directory later. */
export const startDirectory: string = process.cwd();

/** The nearest `name` in `directory` or above it. */
export function findUp(directory: string, name: string): string | undefined {
  const candidate = path.join(directory, name);
  if (existsSync(candidate)) return candidate;
  const parent = path.dirname(directory);
  return parent === directory ? undefined : findUp(parent, name);
}

/** What is at a path, if anything that can be looked at. */
export function kindOf(file: string): "file" | "directory" | undefined {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats && (stats.isDirectory() ? "directory" : "file");
  } catch {
    return undefined;
  }
}

/** Reads a JSON file, which may start with a byte-order mark. */
export function readJson(file: string): Record<string, unknown> {
  return JSON.parse(readFileSync(file, "utf8").replace(/^\ufeff/, "")) ?? {};
}

/** The directory of the nearest package.json, or else the starting one. */
export function projectRoot(): string {
  const manifest = findUp(startDirectory, "package.json");
  return manifest ? path.dirname(manifest) : startDirectory;
}

/** Where state and compiled code are kept. */
export function cacheRoot(): string {
  return path.join(projectRoot(), "node_modules", ".cache", "tapcheck");
}

/** Whether Node runs this file. */
export function isScript(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(file);
}

/** Whether a file needs compiling whatever it contains. */
export function isTypeScript(file: string): boolean {
  return /\.(?:[cm]?ts|[tj]sx)$/.test(file);
}

/** Whether a file belongs to an installed package. */
export function isDependency(file: string): boolean {
  return file.includes(`${path.sep}node_modules${path.sep}`);
}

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

/** The path of one of tapcheck's built files. */
export function ownFile(name: string): string {
  return path.join(path.dirname(import.meta.filename), name);
}

let loadingOwn = false;

/** Whether the module being loaded is one of the loader's own dependencies. */
export function isLoadingOwn(): boolean {
  return loadingOwn;
}

/** Loads one of tapcheck's dependencies, which the hooks then leave alone. */
export function requireOwn<Exports>(name: string): Exports {
  const before = loadingOwn;
  loadingOwn = true;
  try {
    return Module.createRequire(import.meta.filename)(name);
  } finally {
    loadingOwn = before;
  }
}
