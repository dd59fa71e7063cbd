// Notices changes to files. Directories are watched, not files, so a save by rename is seen too.
import fs from "node:fs";
import path from "node:path";
import { unlessThrown } from "../../system/attempt.ts";
import { clock, warn } from "../../system/command-output.ts";
import { causeOf } from "../../system/errors.ts";
import { isBelow, pathKey } from "../../system/paths.ts";

/** Milliseconds for which changes are gathered, so that one save is one rerun. */
const SETTLE = 80;
const PASSED_OVER = /(^|[\\/])(\.|node_modules($|[\\/]))/;

/** The changes to one tree, and to single files wherever they lie. All paths are real and absolute. */
export interface Changes {
  /** Watches a file, and the directories that lead to it, any of which may go and come back. */
  follow(file: string): void;
  /** The paths that have changed since the last call, and when; none while more are expected. */
  take(): [file: string, time: number][];
}

/**
 * Watches a directory and those below it, but for installed packages and hidden ones.
 * `onSettled` is called whenever there are changes to take.
 */
export function watchChanges(root: string, onSettled: () => void): Changes {
  const tree = pathKey(root);
  const watchers = new Map<string, { watcher: fs.FSWatcher; identity: number }>();
  /** The keys of the files that are followed, and of the directories that lead to them. */
  const followed = new Set<string>();
  const changed = new Map<string, number>();
  let timer: NodeJS.Timeout | undefined;
  let warned = false;

  function isWanted(file: string): boolean {
    const key = pathKey(file);
    if (key === tree || followed.has(key)) return true;
    return isBelow(key, tree) && !PASSED_OVER.test(key.slice(tree.length));
  }

  /** Watches one directory, anew if it has been replaced. Says whether the watcher is new. */
  function watch(directory: string): boolean {
    try {
      const { ino, birthtimeMs } = fs.statSync(directory);
      const identity = ino + birthtimeMs;
      if (watchers.get(pathKey(directory))?.identity === identity) return false;
      forget(directory);
      const watcher = fs.watch(directory, (_, name) => note(path.resolve(directory, name ?? "")));
      watcher.on("error", () => forget(directory));
      watchers.set(pathKey(directory), { watcher, identity });
      return true;
    } catch (error) {
      if (warned || !fs.existsSync(directory)) return false;
      warned = true;
      warn(`--watch: cannot watch ${directory}: ${causeOf(error)}`);
      return false;
    }
  }

  /** Stops watching a directory, and those that were below it. */
  function forget(directory: string): void {
    const gone = pathKey(directory);
    if (!watchers.has(gone)) return;
    for (const [key, { watcher }] of watchers) {
      if (key !== gone && !isBelow(key, gone)) continue;
      watcher.close();
      watchers.delete(key);
    }
  }

  /** Watches a directory and the wanted ones below it, and gives the wanted files in them. */
  function enter(directory: string): string[] {
    watch(directory);
    // It may have gone again.
    const entries = unlessThrown(() => fs.readdirSync(directory, { withFileTypes: true })) ?? [];
    return entries.flatMap((entry) => {
      const file = path.join(directory, entry.name);
      if (!isWanted(file)) return [];
      return entry.isDirectory() ? enter(file) : file;
    });
  }

  function note(file: string): void {
    if (!isWanted(file)) return;
    if (!unlessThrown(() => fs.lstatSync(file).isDirectory())) forget(file);
    // Some systems report a directory whenever anything in it changes.
    else if (!watch(file)) return;
    // Files may have appeared in a new directory before it was watched.
    else for (const found of enter(file)) changed.set(found, clock());
    changed.set(file, clock());
    // Not put off by later changes, or a busy log file would hold back every rerun.
    timer ??= setTimeout(() => {
      timer = undefined;
      onSettled();
    }, SETTLE);
  }

  function follow(file: string): void {
    if (followed.has(pathKey(file))) return;
    followed.add(pathKey(file));
    const directory = path.dirname(file);
    watch(directory);
    // A directory that holds the tree is not going anywhere.
    const key = pathKey(directory);
    if (key !== tree && !isBelow(tree, key)) follow(directory);
  }

  function take(): [string, number][] {
    if (timer) return [];
    const taken = [...changed];
    changed.clear();
    return taken;
  }

  enter(root);
  return { follow, take };
}
