// What the command and a shared process say to each other: for each file, a job as one line of JSON
// on descriptor 3, and a report as a line at the end of the output.
import { fs } from "../system/node.ts";

/** A file to run, and the variables to add for it. */
export interface Job {
  file: string;
  env: Record<string, string>;
}

/** What a shared process says when a file has ended. */
export interface Report {
  /** The file's exit status. Both streams then have this report. */
  status?: number;
  /** The files of installed packages that have changed the process as they loaded. */
  packages?: string[];
  /** Instead of a status: what the file left behind, for which the process will now end. */
  left?: string[];
}

/** What the runtime needs of whoever loads the files. */
export interface FileSupply {
  /** Whether each file gets modules of its own, and so declares its own prerequisites. */
  freshModules: boolean;
  /** Makes the process look like the next file's own, and gives what starts it. Undefined when no file is left. */
  next(): (() => Promise<unknown> | undefined) | undefined;
  /** Makes the process ready for another file, unless the one that has just run has `left` something. */
  endFile(): Report;
}

/** This variable is "1" while set-up modules load that will not load again for later files. */
export const SET_UP_ONCE = "TAPCHECK_SET_UP_ONCE";

/** Starts the line of a report, which goes on as JSON. */
export function reportMarker(token: string): string {
  return `\0#@ end ${token} `;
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
