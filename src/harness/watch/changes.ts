// Notices changes to files. Directories are watched, not files, so a save by rename is seen too.
import fs from "node:fs";
import path from "node:path";
import { clock, warn } from "../../system/command-output.ts";
import { causeOf } from "../../system/errors.ts";
import { isBelow, pathKey } from "../../system/paths.ts";

/** Milliseconds for which changes are gathered, so that one save is one rerun. */
const SETTLE = 80;
const PASSED_OVER = /(^|[\\/])(\.|node_modules($|[\\/]))/;

/** The paths that have changed, each with the time of its last change. */
export type Changed = Map<string, number>;

/** Watches one tree, and single files wherever they lie. All paths are real and absolute. */
export class Changes {
  readonly #watchers = new Map<string, { watcher: fs.FSWatcher; identity: number }>();
  readonly #tree: string;
  /** The keys of the files that are followed, and of the directories that lead to them. */
  readonly #followed = new Set<string>();
  readonly #onSettled: () => void;
  #changed: Changed = new Map();
  #timer: NodeJS.Timeout | undefined;
  #warned = false;

  /**
   * Watches a directory and those below it, but for installed packages and hidden ones.
   * `onSettled` is called whenever there are changes to take.
   */
  constructor(directory: string, onSettled: () => void) {
    this.#tree = pathKey(directory);
    this.#onSettled = onSettled;
    this.#enter(directory, () => {});
  }

  /** Watches a file, and the directories that lead to it, any of which may go and come back. */
  follow(file: string): void {
    if (this.#followed.has(pathKey(file))) return;
    this.#followed.add(pathKey(file));
    const directory = path.dirname(file);
    this.#watch(directory);
    // A directory that holds the tree is not going anywhere.
    const key = pathKey(directory);
    if (key !== this.#tree && !isBelow(this.#tree, key)) this.follow(directory);
  }

  /** The changes since the last call; none while more of them are expected. */
  take(): Changed {
    if (this.#timer) return new Map();
    const changed = this.#changed;
    this.#changed = new Map();
    return changed;
  }

  #isWanted(file: string): boolean {
    const key = pathKey(file);
    if (key === this.#tree || this.#followed.has(key)) return true;
    return isBelow(key, this.#tree) && !PASSED_OVER.test(key.slice(this.#tree.length));
  }

  /** Watches one directory, anew if it has been replaced. Says whether the watcher is new. */
  #watch(directory: string): boolean {
    const known = this.#watchers.get(pathKey(directory));
    try {
      const { ino, birthtimeMs } = fs.statSync(directory);
      if (known?.identity === ino + birthtimeMs) return false;
      this.#forget(directory);
      const watcher = fs.watch(directory, (_, name) =>
        this.#note(path.resolve(directory, name ?? "")),
      );
      watcher.on("error", () => this.#forget(directory));
      this.#watchers.set(pathKey(directory), { watcher, identity: ino + birthtimeMs });
      return true;
    } catch (error) {
      if (fs.existsSync(directory) && !this.#warned) {
        this.#warned = true;
        warn(`--watch: cannot watch ${directory}: ${causeOf(error)}`);
      }
      return false;
    }
  }

  /** Stops watching a directory, and those that were below it. */
  #forget(directory: string): void {
    const gone = pathKey(directory);
    if (!this.#watchers.has(gone)) return;
    for (const [key, { watcher }] of this.#watchers) {
      if (key !== gone && !isBelow(key, gone)) continue;
      watcher.close();
      this.#watchers.delete(key);
    }
  }

  /** Watches a directory and the wanted ones below it, and tells of the wanted files in them. */
  #enter(directory: string, onFile: (file: string) => void): void {
    this.#watch(directory);
    let entries: fs.Dirent[] = [];
    try {
      entries = fs.readdirSync(directory, { withFileTypes: true });
    } catch {
      // It has gone again.
    }
    for (const entry of entries) {
      const file = path.join(directory, entry.name);
      if (!this.#isWanted(file)) continue;
      if (entry.isDirectory()) this.#enter(file, onFile);
      else onFile(file);
    }
  }

  #note(file: string): void {
    if (!this.#isWanted(file)) return;
    const add = (changed: string): void => void this.#changed.set(changed, clock());
    if (!isDirectory(file)) this.#forget(file);
    // Some systems report a directory whenever anything in it changes.
    else if (!this.#watch(file)) return;
    // Files may have appeared in a new directory before it was watched.
    else this.#enter(file, add);
    add(file);
    // Not put off by later changes, or a busy log file would hold back every rerun.
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#onSettled();
    }, SETTLE);
  }
}

function isDirectory(file: string): boolean {
  try {
    return fs.lstatSync(file).isDirectory();
  } catch {
    return false;
  }
}
