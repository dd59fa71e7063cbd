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
export const CACHE_VARIABLE = "TAPCHECK_CACHE";

/** The bundles of one installed copy share the open file. */
const SHARED = Symbol.for(`tapcheck.cache ${ownFile("")}`);

/** This process's cache. A process that a test has started, perhaps in a directory that the test will look at, starts none. */
export function openCache(isInherited = false): CacheFile {
  if (SHARED in process) return process[SHARED] as CacheFile;
  const folder = (isInherited && process.env[CACHE_VARIABLE]) || path.join(cacheRoot(), "code");
  // Two builds of one version, such as installs from git, must not share code.
  const build = statSync(ownFile("compiler.cjs"), { throwIfNoEntry: false })?.size;
  const name = `${manifest.version}-${build}-node-${process.version}-${process.arch}`;
  const value = new CacheFile(path.join(folder, name), !isInherited);
  Object.defineProperty(process, SHARED, { value });
  return value;
}

/** The parts that are stored for exactly this key. */
export function loadParts(key: string): Buffer[] | undefined {
  return openCache().get(key);
}

/** Stores one entry. A cache that cannot be written costs only time. */
export function storeEntry(...entry: Entry): void {
  openCache().put([entry]);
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
  const { folder, isUntidy } = openCache();
  if (!isUntidy) return;
  openCache().compact();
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
  const { folder, exists } = openCache();
  if (exists && !process.env.NODE_V8_COVERAGE)
    Reflect.get(Module, "enableCompileCache")?.(path.join(folder, "node"));
}
