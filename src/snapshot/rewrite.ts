// Changes a user's file while other processes may want to change it too.

import { real } from "../runtime/real.ts";
import { fs } from "../system/node.ts";
import { withRealFs } from "../system/real-fs.ts";
import { followLinks, writeUserFile } from "../system/user-files.ts";
import { sleep } from "../system/write.ts";

const { rmSync, writeFileSync } = fs;
/** A writer holds the lock for one read and one write. After this many milliseconds it is gone. */
const PATIENCE = 20_000;
const PAUSE = 10;

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

/** A file's bytes, or undefined if there is no such file. */
export function readIfThere(file: string): Buffer | undefined {
  try {
    return withRealFs(() => fs.readFileSync(file));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

function hasEnded(pid: number): boolean {
  try {
    return pid > 0 && !real.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

function acquire(lock: string): void {
  let last: string | undefined;
  for (let waited = 0; ; waited += PAUSE) {
    try {
      withRealFs(() => writeFileSync(lock, String(process.pid), { flag: "wx" }));
      return;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
    }
    const holder = readIfThere(lock)?.toString();
    if (holder !== last) [last, waited] = [holder, 0];
    const isStale = waited > PATIENCE || hasEnded(Number(holder));
    if (isStale && readIfThere(lock)?.toString() === holder) rmSync(lock, { force: true });
    else sleep(PAUSE);
  }
}

/**
 * Gives a file what `change` makes of its present bytes, with no other writer in between. Undefined
 * stands for no file, and for nothing to write.
 */
export function rewrite(file: string, change: (present?: Buffer) => Buffer | undefined): void {
  const lock = `${followLinks(file)}.lock`;
  acquire(lock);
  try {
    const present = readIfThere(file);
    const wanted = change(present);
    if (wanted && !present?.equals(wanted)) writeUserFile(file, wanted);
  } finally {
    rmSync(lock, { force: true });
  }
}
