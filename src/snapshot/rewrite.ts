// Changes a user's file while other processes may want to change it too.

import { failFile } from "../core/file.ts";
import { showPath } from "../runtime/location.ts";
import { real } from "../runtime/real.ts";
import { attempt } from "../system/attempt.ts";
import { codeOf } from "../system/errors.ts";
import { fs } from "../system/node.ts";
import { readBytes, withRealFs } from "../system/real-fs.ts";
import { followLinks, writeUserFile } from "../system/user-files.ts";
import { sleep } from "../system/write.ts";

const { rmSync, writeFileSync } = fs;
/** A writer holds the lock for one read and one write. After this many milliseconds it is gone. */
const PATIENCE = 20_000;
const PAUSE = 10;

/** A file's bytes, or undefined if there is no such file. */
export function readIfThere(file: string): Buffer | undefined {
  const read = attempt(() => readBytes(file));
  if (read.threw && codeOf(read.error) !== "ENOENT") throw read.error;
  return read.threw ? undefined : read.value;
}

function hasEnded(pid: number): boolean {
  const asked = attempt(() => pid > 0 && real.kill(pid, 0));
  return asked.threw && codeOf(asked.error) === "ESRCH";
}

function acquire(lock: string): void {
  const take = (): void => writeFileSync(lock, String(process.pid), { flag: "wx" });
  let last: string | undefined;
  for (let waited = 0; ; waited += PAUSE) {
    const taken = attempt(() => withRealFs(take));
    if (!taken.threw) return;
    if (codeOf(taken.error) !== "EEXIST") throw taken.error;
    const holder = readIfThere(lock)?.toString();
    if (holder !== last) [last, waited] = [holder, 0];
    const isStale = waited > PATIENCE || hasEnded(Number(holder));
    if (isStale && readIfThere(lock)?.toString() === holder) rmSync(lock, { force: true });
    else sleep(PAUSE);
  }
}

/**
 * Gives a file what `change` makes of its present bytes, with no other writer in between. Undefined
 * stands for no file, and for nothing to write. Says whether that worked; if not, the test file fails.
 */
export function rewrite(file: string, change: (present?: Buffer) => Buffer | undefined): boolean {
  const lock = `${followLinks(file)}.lock`;
  try {
    acquire(lock);
    try {
      const present = readIfThere(file);
      const wanted = change(present);
      if (wanted && !present?.equals(wanted)) writeUserFile(file, wanted);
    } finally {
      rmSync(lock, { force: true });
    }
    return true;
  } catch (error) {
    failFile({ message: `cannot write ${showPath(file)}: ${(error as Error).message}` });
    return false;
  }
}
