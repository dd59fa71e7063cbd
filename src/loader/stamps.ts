// Tells cheaply that what is at a path has not changed.
import { remembering } from "../system/maps.ts";
import { fs } from "../system/node.ts";

/** What some paths were when they were looked at: a line for each, with its state, a tab and the path. */
export type Stamps = string;

// Taken now, since a test may fake the clock.
const { now } = Date;
const { statSync, realpathSync } = fs;
const MAY_BE_ABSENT = { throwIfNoEntry: false };

/** A stamp that never holds. */
export function unsettled(file: string): Stamps {
  return `unsettled\t${file}\n`;
}

/**
 * A file's identity and change time, which no program can set back. File systems keep coarse times,
 * so a file that has only just changed may change again unseen, and is unsettled.
 */
export function stampOf(file: string): Stamps {
  try {
    const stats = statSync(file, MAY_BE_ABSENT);
    if (!stats) return `nothing\t${file}\n`;
    // It may be a link, which may come to lead to another one.
    if (stats.isDirectory()) return `${realpathSync.native(file)}\t${file}\n`;
    const { ino, size, ctimeMs, mtimeMs } = stats;
    const tick = ctimeMs % 1000 === 0 ? 3000 : 30;
    return ctimeMs > now() - tick
      ? unsettled(file)
      : `${ino} ${size} ${ctimeMs} ${mtimeMs}\t${file}\n`;
  } catch {
    return `nothing\t${file}\n`;
  }
}

/** The single stamps in a list. */
export function eachStamp(stamps: Stamps): Stamps[] {
  return stamps.match(/[^\n]*\n/g) ?? [];
}

/** The path that a single stamp is of. */
export function pathIn(stamp: Stamps): string {
  return stamp.slice(stamp.indexOf("\t") + 1, -1);
}

/** Whether a single stamp is true at this very moment. */
export function holdsNow(stamp: Stamps): boolean {
  return !stamp.startsWith("unsettled") && stampOf(pathIn(stamp)) === stamp;
}

/** Gives a function that says whether stamps hold. It looks at each path only once. */
export function createChecker(): (stamps: Stamps) => boolean {
  const holds = remembering(holdsNow);
  return remembering((stamps) => eachStamp(stamps).every(holds));
}
