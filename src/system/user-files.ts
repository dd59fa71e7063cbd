// The one way to write a user's file: a report, timings, a snapshot or a source. Only the content
// changes. Links, hard links, mode and owner stay, a device or a pipe is written into and never
// replaced, and a read-only file is refused.

import type { Stats } from "node:fs";
import { attempt } from "./attempt.ts";
import { causeOf, codeOf } from "./errors.ts";
import { fs, path } from "./node.ts";

// Taken now, since a test may stub them. None of these calls another through `fs`.
const { accessSync, closeSync, fchmodSync, fchownSync, fstatSync, fsyncSync, ftruncateSync } = fs;
const { openSync, readlinkSync, renameSync, statSync, unlinkSync, writeSync } = fs;
const realPath = fs.realpathSync.native;

const MAX_LINKS = 40;
/** The errors of a file that may be written but not replaced: another user's, or a mounted one. */
const IRREPLACEABLE = ["EPERM", "EACCES", "EBUSY", "EROFS", "EINVAL", "ENOTSUP", "ENAMETOOLONG"];

/** Where a chain of symbolic links ends, whether or not a file is there yet. */
export function followLinks(file: string): string {
  let target = file;
  for (let links = 0; links < MAX_LINKS; links++) {
    try {
      target = path.resolve(realPath(path.dirname(target)), readlinkSync(target));
    } catch {
      break;
    }
  }
  return target;
}

/** What is at a path, if anything. Throws if that may not be written. */
function writableStats(file: string): Stats | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw new Error("it is a directory");
  // The system would let root write it all the same.
  if (stats?.isFile() && (stats.mode & 0o222) === 0) throw new Error("it is read-only");
  accessSync(stats ? file : path.dirname(followLinks(file)), fs.constants.W_OK);
  return stats;
}

/** Why a file cannot be written, if it cannot. Changes nothing. */
export function whyUnwritable(file: string): string | undefined {
  const ending = attempt(() => writableStats(file));
  return ending.threw ? causeOf(ending.error) : undefined;
}

/** Empties or makes a file, and gives its descriptor. For content that is too large to hold. */
export function openUserFile(file: string): number {
  writableStats(file);
  return openSync(file, "w");
}

function withDescriptor(file: string, flags: string, use: (descriptor: number) => void): void {
  const descriptor = openSync(file, flags);
  try {
    use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Without an `offset`, writes where the descriptor stands, which is all that a pipe allows. */
function writeAll(descriptor: number, bytes: Buffer, offset?: number): void {
  for (let done = 0; done < bytes.length; ) {
    const position = offset === undefined ? null : offset + done;
    done += writeSync(descriptor, bytes, done, bytes.length - done, position);
  }
}

/** Puts a new file in the place of the old in one step, so that no reader sees half of it. */
function replace(target: string, bytes: Buffer, old?: Stats): void {
  const temporary = `${target}.${process.pid}.${Math.random().toString(36).slice(2)}.tmp`;
  let made = false;
  try {
    withDescriptor(temporary, "wx", (descriptor) => {
      made = true;
      const { uid, gid } = fstatSync(descriptor);
      if (old && (old.uid !== uid || old.gid !== gid)) fchownSync(descriptor, old.uid, old.gid);
      if (old) fchmodSync(descriptor, old.mode);
      writeAll(descriptor, bytes);
      fsyncSync(descriptor);
    });
    renameSync(temporary, target);
  } catch (error) {
    if (made) unlinkSync(temporary);
    throw error;
  }
}

/** Writes over a file. It grows first, so that a full disk leaves the old content whole. */
function overwrite(file: string, bytes: Buffer, { size }: Stats): void {
  withDescriptor(file, "r+", (descriptor) => {
    try {
      writeAll(descriptor, bytes.subarray(size), size);
    } catch (error) {
      ftruncateSync(descriptor, size);
      throw error;
    }
    writeAll(descriptor, bytes.subarray(0, size), 0);
    ftruncateSync(descriptor, bytes.length);
  });
}

/** Gives a file this content: in one step, unless a new file could not keep its names and owner. */
export function writeUserFile(file: string, content: string | Buffer): void {
  const bytes = Buffer.from(content);
  const old = writableStats(file);
  if (!old) replace(followLinks(file), bytes);
  else if (!old.isFile()) withDescriptor(file, "w", (descriptor) => writeAll(descriptor, bytes));
  else if (old.nlink !== 1) overwrite(file, bytes, old);
  else {
    try {
      replace(followLinks(file), bytes, old);
    } catch (error) {
      if (!IRREPLACEABLE.includes(codeOf(error) ?? "")) throw error;
      overwrite(file, bytes, old);
    }
  }
}

/** Removes a regular file, unless it has another name too. Says whether the file is gone. */
export function removeUserFile(file: string): boolean {
  const old = writableStats(file);
  if (followLinks(file) !== file || (old && !(old.isFile() && old.nlink === 1))) return false;
  if (old) unlinkSync(file);
  return true;
}
