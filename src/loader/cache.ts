// The project's cache: one file for its whole graph, with each module's source, code, resolutions
// and V8's code. Each entry holds what it was made from, and whoever reads it compares that.
import manifest from "../../package.json" with { type: "json" };
import { attempt } from "../system/attempt.ts";
import { fs, Module, path } from "../system/node.ts";
import { ownFile } from "../system/own-files.ts";
import { cacheRoot } from "../system/project.ts";
import { CacheFile, type Entry } from "./cache-file.ts";

const { readdirSync, rmSync, statSync, writeFileSync } = fs;

const MAX_BYTES = 256 * 2 ** 20;
const MAX_AGE = 30 * 24 * 3600 * 1000;
const PRUNE_EVERY = 3600 * 1000;

/** Tells workers and forked processes where the cache is. */
const VARIABLE = "TAPCHECK_CACHE";

interface Cache {
  folder: string;
  file: CacheFile;
}

/** The bundles of one installed copy share the open file. Null where there is to be no cache. */
const SHARED = Symbol.for(`tapcheck.cache ${ownFile("")}`);
let cache: Cache | null | undefined;

function openCache(folder: string): Cache {
  // Two builds of one version, such as installs from git, must not share code.
  const build = statSync(ownFile("compiler.cjs"), { throwIfNoEntry: false })?.size;
  const name = `${manifest.version}-${build}-node-${process.version}-${process.arch}`;
  return { folder, file: new CacheFile(path.join(folder, name)) };
}

function currentCache(open: () => Cache | null = () => openCache(usualFolder())): Cache | null {
  if (cache !== undefined) return cache;
  if (!(SHARED in process)) Object.defineProperty(process, SHARED, { value: open() });
  cache = Reflect.get(process, SHARED) as Cache | null;
  return cache;
}

function usualFolder(): string {
  return path.join(cacheRoot(), "code");
}

/** Lets the processes that this one starts use its cache. */
export function passOnCache(): void {
  const folder = currentCache()?.folder;
  if (folder) process.env[VARIABLE] = folder;
}

/** For a process that a test has started, perhaps in a directory that the test will look at. It starts no cache. */
export function inheritCache(): void {
  const folder = process.env[VARIABLE] ?? usualFolder();
  currentCache(() => (fs.existsSync(folder) ? openCache(folder) : null));
}

/** The parts that are stored for exactly this key. They lie in `room`, if they fit. */
export function loadParts(key: string, room?: Buffer): Buffer[] | undefined {
  return currentCache()?.file.get(key, room);
}

/** Stores entries, and says whether that worked. A cache that cannot be written costs only time. */
export function storeEntries(entries: Entry[]): boolean {
  return currentCache()?.file.put(entries) ?? false;
}

/** Stores one entry. */
export function storeEntry(...entry: Entry): void {
  storeEntries([entry]);
}

/** Takes in what other processes have stored. */
export function refreshCache(): void {
  currentCache()?.file.refresh();
}

/** Removes old files, and then the oldest until the rest fit. */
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

/** Keeps the cache small and quick to open. It is the command's job. */
export function tidyCache(): void {
  const { folder, file } = currentCache() ?? {};
  if (!folder || !file?.isUntidy) return;
  file.compact();
  attempt(() => {
    const stamp = `${folder}.pruned`;
    const last = statSync(stamp, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Math.abs(Date.now() - last) < PRUNE_EVERY) return;
    writeFileSync(stamp, "");
    prune(folder);
  });
}

/** Turns on the code cache that Node has from version 22, for what Node compiles: installed packages, mostly. */
export function enableNodesCache(): void {
  const folder = currentCache()?.folder;
  if (folder && !process.env.NODE_V8_COVERAGE)
    Reflect.get(Module, "enableCompileCache")?.(path.join(folder, "node"));
}
