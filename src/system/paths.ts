// Paths as people see them, and as the system compares them.
import { path, url } from "./node.ts";

/** A path as reports show it: relative, with forward slashes. */
export function displayPath(file: string, cwd = process.cwd(), paths = path): string {
  const shown = paths.relative(cwd, paths.resolve(cwd, file)).replaceAll(paths.sep, "/");
  return shown === "-" ? "./-" : shown;
}

/** The same text for every spelling of a path. On Windows, `c:\a` is `C:\A`. */
export function pathKey(file: string, paths = path): string {
  const absolute = paths.resolve(file);
  return paths.sep === "\\" ? absolute.toLowerCase() : absolute;
}

/** Whether a path lies inside a directory, at any depth. Both must be spelled alike. */
export function isBelow(file: string, directory: string): boolean {
  return file.startsWith(directory.endsWith(path.sep) ? directory : directory + path.sep);
}

/** A path or glob that was typed with Windows' backslashes, with forward slashes. */
export function withSlashes(pattern: string): string {
  return pattern.replaceAll("\\", "/");
}

/** The path that a `file:` URL stands for. Any other name stays as it is. */
export function pathOf(name: string): string {
  return name.startsWith("file:") ? url.fileURLToPath(name) : name;
}
