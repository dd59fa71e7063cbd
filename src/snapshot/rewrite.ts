// Changes a user's file while other processes may want to change it too.

import { state } from "../runtime/state.ts";
import { fs, path } from "../system/node.ts";
import { withRealFs } from "../system/real-fs.ts";
import { sleep } from "../system/write.ts";

const { chmodSync, readlinkSync, renameSync, rmSync, statSync, writeFileSync } = fs;
/** A writer holds the lock for one read and one write. After this many milliseconds it is gone. */
const PATIENCE = 20_000;
const PAUSE = 10;
const MAX_LINKS = 40;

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

/** Where a chain of symbolic links ends, whether or not a file is there yet. */
function followLinks(file: string): string {
  let target = file;
  for (let links = 0; links < MAX_LINKS; links++) {
    try {
      const directory = withRealFs(() => fs.realpathSync(path.dirname(target)));
      target = path.resolve(directory, readlinkSync(target));
    } catch {
      break;
    }
  }
  return target;
}

function hasEnded(pid: number): boolean {
  try {
    return pid > 0 && !state.real.kill(pid, 0);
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

function replace(file: string, content: Buffer): void {
  const temporary = `${file}.${process.pid}.tmp`;
  const mode = statSync(file, { throwIfNoEntry: false })?.mode;
  try {
    withRealFs(() => writeFileSync(temporary, content, { flush: true }));
    if (mode !== undefined) chmodSync(temporary, mode);
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/**
 * Replaces a file with what `change` makes of its present bytes, in one step, and with no other
 * writer in between. Links and permissions stay. Undefined stands for no file.
 */
export function rewrite(
  file: string,
  change: (present: Buffer | undefined, isLinked: boolean) => Buffer | undefined,
): void {
  const target = followLinks(file);
  const lock = `${target}.lock`;
  acquire(lock);
  try {
    const present = readIfThere(target);
    const wanted = change(present, target !== file);
    if (!wanted) rmSync(target, { force: true });
    else if (!present?.equals(wanted)) replace(target, wanted);
  } finally {
    rmSync(lock, { force: true });
  }
}
