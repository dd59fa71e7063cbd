// What the command asks of a shared process: one line of JSON on descriptor 3 for each file.
import { fs } from "../system/node.ts";

/** A file to run, and the variables to add for it. */
export interface Job {
  file: string;
  env: Record<string, string>;
}

const JOBS = 3;
const { readSync } = fs;

/** Blocks, so that nothing of the last file can run in between. Undefined when no job is left. */
export function readJob(): Job | undefined {
  const buffer = Buffer.allocUnsafe(65_536);
  let length = 0;
  while (length === 0 || buffer[length - 1] !== 0x0a) {
    try {
      const count = readSync(JOBS, buffer, length, buffer.length - length, null);
      if (count === 0) return undefined;
      length += count;
    } catch (error) {
      if (!/^(EAGAIN|EINTR)$/.test(String((error as NodeJS.ErrnoException).code))) return undefined;
    }
  }
  return JSON.parse(buffer.toString("utf8", 0, length));
}
