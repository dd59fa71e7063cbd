// Small helpers for the file system.
import { fs, path } from "./node.ts";

const { closeSync, fstatSync, openSync, readSync } = fs;
const { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } = fs;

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

/** A file's bytes. Unlike `readFileSync`, this goes through nothing that a test may have stubbed. */
export function readBytes(file: string): Buffer {
  const descriptor = openSync(file, "r");
  try {
    const bytes = Buffer.allocUnsafe(fstatSync(descriptor).size);
    let length = 0;
    for (let count = 1; count > 0 && length < bytes.length; length += count) {
      count = readSync(descriptor, bytes, length, bytes.length - length, length);
    }
    return bytes.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads a JSON file, which may start with a byte-order mark. */
export function readJson(file: string): Record<string, unknown> {
  return JSON.parse(readFileSync(file, "utf8").replace(/^\ufeff/, "")) ?? {};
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
