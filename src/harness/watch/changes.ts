// Notices changes to files. Directories are watched, not files, so a save by rename is seen too.
import fs from "node:fs";
import path from "node:path";
import { warn } from "../../system/command-output.ts";
import { causeOf } from "../../system/errors.ts";

/** Milliseconds for which changes are gathered, so that one save is one rerun. */
const SETTLE = 80;

export class Changes {
  readonly #watchers = new Map<string, { watcher: fs.FSWatcher; identity: number }>();
  readonly #changed = new Set<string>();
  #wake = (): void => {};
  #timer: NodeJS.Timeout | undefined;
  #warned = false;

  /** Watches a directory and those below it, but for installed packages and hidden ones. */
  watchTree(directory: string, onFile?: (file: string) => void): void {
    if (!this.watchDirectory(directory)) return;
    for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
      const file = path.join(directory, entry.name);
      if (!entry.isDirectory()) onFile?.(file);
      else if (!isIgnored(file)) this.watchTree(file, onFile);
    }
  }

  /** Watches one directory, anew if it has been replaced. Returns whether it could. */
  watchDirectory(directory: string): boolean {
    try {
      const { ino, birthtimeMs } = fs.statSync(directory);
      const known = this.#watchers.get(directory);
      if (known?.identity === ino + birthtimeMs) return true;
      known?.watcher.close();
      const watcher = fs.watch(directory, (_, name) =>
        this.#note(path.join(directory, name ?? "")),
      );
      watcher.on("error", () => this.#watchers.delete(directory));
      this.#watchers.set(directory, { watcher, identity: ino + birthtimeMs });
      return true;
    } catch (error) {
      if (fs.existsSync(directory) && !this.#warned) {
        this.#warned = true;
        warn(`--watch: cannot watch ${directory}: ${causeOf(error)}`);
      }
      return false;
    }
  }

  /** The paths that have changed since the last call, as soon as there are any. */
  async next(signal: AbortSignal): Promise<Set<string>> {
    if (!signal.aborted && (this.#changed.size === 0 || this.#timer)) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        signal.addEventListener("abort", this.#wake);
      });
      signal.removeEventListener("abort", this.#wake);
    }
    const changed = new Set(this.#changed);
    this.#changed.clear();
    return changed;
  }

  #note(file: string): void {
    if (isIgnored(file)) return;
    this.#changed.add(file);
    try {
      // Files may have appeared in a new directory before it was watched.
      if (fs.lstatSync(file).isDirectory())
        this.watchTree(file, (inside) => this.#changed.add(inside));
    } catch {
      // It has gone again.
    }
    // Not put off by later changes, or a busy log file would hold back every rerun.
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#wake();
    }, SETTLE);
  }
}

function isIgnored(file: string): boolean {
  return /^(node_modules$|\.)/.test(path.basename(file));
}
