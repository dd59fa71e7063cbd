// Compiled code on disk. An entry holds all that it was made from, so it cannot be served stale:
// no time stamp, size or hash stands in for the source.
import { writeAtomically } from "../system/files.ts";
import { fs, path } from "../system/node.ts";
import { cacheRoot } from "../system/project.ts";

const { readdirSync, readFileSync, rmSync, statSync, writeFileSync } = fs;

const MAX_BYTES = 256 * 2 ** 20;
const MAX_AGE = 30 * 24 * 3600 * 1000;
const PRUNE_EVERY = 3600 * 1000;
/** An entry is a checksum of its code, the length of its input, the input, and the code. */
const HEADER = 8;

let directory: string | undefined;

/** FNV-1a over whole words; node:crypto takes longer to load than this takes to run. */
function checksum(bytes: Buffer, seed = 0x811c9dc5): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const words = bytes.length & ~3;
  let sum = seed | 0;
  for (let at = 0; at < words; at += 4) {
    sum = Math.imul(sum ^ view.getInt32(at, true), 0x01000193);
    sum ^= sum >>> 15;
  }
  for (let at = words; at < bytes.length; at++)
    sum = Math.imul(sum ^ view.getUint8(at), 0x01000193);
  return sum >>> 0;
}

/** The file of the entry for a key. A source that changes keeps its key, and so its one entry. */
export function entryPath(key: string): string {
  directory ??= path.join(cacheRoot(), "code");
  const bytes = Buffer.from(key);
  return path.join(directory, `${checksum(bytes).toString(36)}-${checksum(bytes, 1).toString(36)}`);
}

/** The code stored for exactly this key and source. */
export function loadEntry(key: string, source: Buffer): string | undefined {
  try {
    const entry = readFileSync(entryPath(key));
    const name = Buffer.from(key);
    const sourceAt = HEADER + name.length;
    const codeAt = HEADER + entry.readUInt32LE(4);
    const code = entry.subarray(codeAt);
    const fresh =
      name.equals(entry.subarray(HEADER, sourceAt)) &&
      source.equals(entry.subarray(sourceAt, codeAt));
    return fresh && checksum(code) === entry.readUInt32LE(0) ? code.toString() : undefined;
  } catch {
    return undefined;
  }
}

/** Removes old entries, and then the oldest until the rest fit. */
export function prune(folder: string, maxBytes = MAX_BYTES): void {
  const entries = readdirSync(folder).map((name) => {
    const file = path.join(folder, name);
    const { mtimeMs = 0, size = 0 } = statSync(file, { throwIfNoEntry: false }) ?? {};
    return { file, age: Date.now() - mtimeMs, size };
  });
  let total = 0;
  for (const { file, age, size } of entries.sort((a, b) => a.age - b.age)) {
    total += size;
    if (total > maxBytes || age > MAX_AGE) rmSync(file, { force: true });
  }
}

/** Stores code. A cache that cannot be written costs only time. */
export function storeEntry(key: string, source: Buffer, code: string): void {
  const file = entryPath(key);
  const input = Buffer.concat([Buffer.from(key), source]);
  const output = Buffer.from(code);
  const header = Buffer.alloc(HEADER);
  header.writeUInt32LE(checksum(output), 0);
  header.writeUInt32LE(input.length, 4);
  try {
    writeAtomically(file, Buffer.concat([header, input, output]));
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
