// Small helpers for the file system.

import { fs, path } from "./node.ts";
import { withoutMark } from "./text.ts";

const { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } = fs;

/** The nearest `name` in `directory` or above it. */
export function findUp(
  directory: string,
  name: string,
  exists: (file: string) => boolean = existsSync,
): string | undefined {
  const candidate = path.join(directory, name);
  if (exists(candidate)) return candidate;
  const parent = path.dirname(directory);
  return parent === directory ? undefined : findUp(parent, name, exists);
}

/** A path without links. Elsewhere than on Linux, the native function would also change its spelling. */
export const realPath: (file: string) => string =
  process.platform === "linux" ? fs.realpathSync.native : fs.realpathSync;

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
  return JSON.parse(withoutMark(readFileSync(file, "utf8"))) ?? {};
}

/** Replaces a file in one step, so that concurrent runs see the old content or the new. */
export function writeAtomically(file: string, content: string | Buffer): void {
  const temporary = `${file}.${process.pid}.tmp`;
  mkdirSync(path.dirname(file), { recursive: true });
  try {
    writeFileSync(temporary, content);
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}
