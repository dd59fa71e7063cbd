// The project's cache: one file for its whole graph, with each module's source, code, resolutions
// and V8's code. Each entry says what it rests on, and whoever reads it checks that.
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

/** The cache, as one process has it. */
interface Cache extends CacheFile {
  folder: string;
  /** This is a worker or a fork, which may run in any directory, such as one that its test will look at. */
  isInherited: boolean;
  /** By file, what makes the entries that are to be stored when the process ends. */
  due: Map<string, () => Entry>;
}

/** The bundles of one installed copy share the open file. */
const SHARED = Symbol.for(`tapcheck.cache ${ownFile("")}`);

function storeDue(cache: Cache): void {
  if (cache.due.size === 0) return;
  cache.refresh();
  // A call that compiles no test, or wants no cache, starts none for tapcheck's own code either.
  if (cache.exists) cache.put(Array.from(cache.due.values(), (make) => make()));
  cache.due.clear();
}

/** This process's cache. The first call says whether it `isInherited`; such a process starts none. */
export function openCache(isInherited = false): Cache {
  if (SHARED in process) return process[SHARED] as Cache;
  const folder = (isInherited && process.env[CACHE_VARIABLE]) || path.join(cacheRoot(), "code");
  // Two builds of one version, such as installs from git, must not share code.
  const build = statSync(ownFile("compiler.cjs"), { throwIfNoEntry: false })?.size;
  const name = `${manifest.version}-${build}-node-${process.version}-${process.arch}`;
  const file = new CacheFile(path.join(folder, name), !isInherited);
  const cache: Cache = Object.assign(file, { folder, isInherited, due: new Map() });
  Object.defineProperty(process, SHARED, { value: cache, configurable: true });
  process.on("exit", () => attempt(() => storeDue(cache)));
  return cache;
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
  const cache = openCache();
  cache.refresh();
  if (!cache.isUntidy) return;
  cache.compact();
  attempt(() => {
    const stamp = `${cache.folder}.pruned`;
    const last = statSync(stamp, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Math.abs(Date.now() - last) < PRUNE_EVERY) return;
    writeFileSync(stamp, "");
    prune(cache.folder);
  });
}

/** Turns on the code cache that Node has from version 22, for what Node compiles: installed packages, mostly. */
export function enableNodesCache(): void {
  const { folder, exists } = openCache();
  if (exists && !process.env.NODE_V8_COVERAGE)
    Reflect.get(Module, "enableCompileCache")?.(path.join(folder, "node"));
}
