// Compiled code on disk. An entry holds all that it was made from, so it cannot be served stale:
// no time stamp, size or hash stands in for the source.
import type { crc32 } from "node:zlib";
import { readBytes, writeAtomically } from "../system/files.ts";
import { fs, Module, path } from "../system/node.ts";
import { cacheRoot } from "../system/project.ts";

const { readdirSync, rmSync, statSync, writeFileSync } = fs;

const MAX_BYTES = 256 * 2 ** 20;
const MAX_AGE = 30 * 24 * 3600 * 1000;
const PRUNE_EVERY = 3600 * 1000;

/** An entry starts with a checksum and a length for each of its parts. The first part is its key. */
const PART_HEADER = 8;

/** Tells workers and forked processes where the cache is. */
const VARIABLE = "TAPCHECK_CACHE";

/** Null where there is to be no cache. */
let directory: string | null | undefined;

function codeDirectory(): string | null {
  if (directory === undefined) directory = path.join(cacheRoot(), "code");
  return directory;
}

/** Lets the processes that this one starts use its cache. */
export function passOnCache(): void {
  const folder = codeDirectory();
  if (folder) process.env[VARIABLE] = folder;
}

/** For a process that a test has started, perhaps in a directory that the test will look at. It starts no cache. */
export function inheritCache(): void {
  const folder = process.env[VARIABLE] ?? codeDirectory();
  directory = folder && fs.existsSync(folder) ? folder : null;
}

/** node:zlib takes longer to load than a small test to run, so its binding is used while that is silent. */
function findChecksum(): (data: Buffer | string) => number {
  const binding: ((name: string) => { crc32?: typeof crc32 }) | undefined = Reflect.get(
    process,
    "binding",
  );
  const native = binding?.name === "binding" ? binding("zlib").crc32 : undefined;
  const sum = native ?? process.getBuiltinModule("node:zlib").crc32;
  return (data) => sum(data, 0) >>> 0;
}

const checksum = findChecksum();

/** The file of the entry for a key. A source that changes keeps its key, and so its one entry. */
function entryPath(key: string): string {
  // Two keys with one name cost only time, as each entry holds its key.
  return `${codeDirectory()}${path.sep}${checksum(key).toString(36)}-${key.length.toString(36)}`;
}

/** The parts of a stored entry. */
export interface Entry {
  /** Whether a part is exactly these bytes. */
  matches(index: number, bytes: Buffer): boolean;
  /** A part, unless it is damaged. */
  part(index: number): Buffer | undefined;
}

/** The entry of so many parts that is stored for exactly this key. */
export function loadEntry(key: string, count: number): Entry | undefined {
  if (!codeDirectory()) return undefined;
  try {
    const entry = readBytes(entryPath(key));
    const parts: Buffer[] = [];
    let end = (count + 1) * PART_HEADER;
    for (let index = 0; index <= count; index++) {
      const start = end;
      end += entry.readUInt32LE(index * PART_HEADER + 4);
      parts.push(entry.subarray(start, end));
    }
    if (end !== entry.length || parts.shift()?.toString() !== key) return undefined;
    return {
      matches: (index, bytes) => parts[index]?.equals(bytes) === true,
      part(index) {
        const part = parts[index];
        return part && checksum(part) === entry.readUInt32LE((index + 1) * PART_HEADER)
          ? part
          : undefined;
      },
    };
  } catch {
    return undefined;
  }
}

/** Removes old entries, and then the oldest until the rest fit. */
export function prune(folder: string, maxBytes = MAX_BYTES): void {
  const entries = readdirSync(folder, { recursive: true, encoding: "utf8" }).flatMap((name) => {
    const file = path.join(folder, name);
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats?.isFile() ? [{ file, age: Date.now() - stats.mtimeMs, size: stats.size }] : [];
  });
  let total = 0;
  for (const { file, age, size } of entries.sort((a, b) => a.age - b.age)) {
    total += size;
    if (total > maxBytes || age > MAX_AGE) rmSync(file, { force: true });
  }
}

/** Stores the parts of an entry. A cache that cannot be written costs only time. */
export function storeEntry(key: string, parts: (Buffer | string)[]): void {
  if (!codeDirectory()) return;
  const file = entryPath(key);
  const buffers = [key, ...parts].map((part) =>
    typeof part === "string" ? Buffer.from(part) : part,
  );
  const header = Buffer.alloc(buffers.length * PART_HEADER);
  for (const [index, part] of buffers.entries()) {
    header.writeUInt32LE(checksum(part), index * PART_HEADER);
    header.writeUInt32LE(part.length, index * PART_HEADER + 4);
  }
  try {
    writeAtomically(file, Buffer.concat([header, ...buffers]));
    const stamp = `${path.dirname(file)}.pruned`;
    if (
      Math.abs(Date.now() - (statSync(stamp, { throwIfNoEntry: false })?.mtimeMs ?? 0)) <
      PRUNE_EVERY
    )
      return;
    writeFileSync(stamp, "");
    prune(path.dirname(file));
  } catch {
    // Read-only, full, or removed under us.
  }
}

/** Turns on the code cache that Node has from version 22, for ES modules and for installed packages. */
export function enableNodesCache(): void {
  const enable: ((folder: string) => unknown) | undefined = Reflect.get(
    Module,
    "enableCompileCache",
  );
  const folder = codeDirectory();
  if (folder) enable?.(path.join(folder, "node"));
}
