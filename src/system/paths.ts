// Paths as people see them.
import { path } from "./node.ts";

/** A path as reports show it: relative, with forward slashes. */
export function displayPath(file: string, cwd = process.cwd(), paths = path): string {
  const shown = paths.relative(cwd, paths.resolve(cwd, file)).replaceAll(paths.sep, "/");
  return shown === "-" ? "./-" : shown;
}
