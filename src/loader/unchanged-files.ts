// Tells, more cheaply than by reading it again, that a file has not changed while this process ran.
import { fs } from "../system/node.ts";

const { statSync } = fs;
const { now } = Date;
/** File systems keep coarse times, so a file that changed this lately may change again unseen. */
const SETTLED = 3000;

/** A file's identity and change time, which no program can set. Undefined if that proves nothing. */
export function stampOf(file: string): string | undefined {
  const { ino, size, ctimeMs, mtimeMs } = statSync(file);
  return now() - Math.max(ctimeMs, mtimeMs) > SETTLED
    ? `${ino} ${size} ${ctimeMs} ${mtimeMs}`
    : undefined;
}
