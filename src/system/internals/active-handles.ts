// The objects that keep a process alive. Node's public list has only the names of their kinds.
import type { ChildProcess } from "node:child_process";
import type { Server } from "node:net";

/** As much of a server or a child process as a handle may have. */
export type ActiveHandle = Partial<Server & ChildProcess>;

/** Where the list is missing, a leak is still named by its kind, and its file still times out. */
export function activeHandles(): ActiveHandle[] {
  return Reflect.get(process, "_getActiveHandles")?.call(process) ?? [];
}
