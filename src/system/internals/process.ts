// What `process` has beyond its documented parts.

type Method = (...args: unknown[]) => unknown;

const hidden = process as unknown as {
  emit: Method;
  reallyExit?: Method;
  _exiting?: boolean;
  moduleLoadList?: string[];
};

/** Whether this is a worker thread, where chdir is disabled. node:worker_threads is slow to load. */
export const IN_WORKER: boolean = "disabled" in process.chdir;

/** Node cannot have made process.stdout without one of these. */
const STREAM_MODULES = ["net", "tty", "internal/fs/sync_write_stream"];

/** False only if process.stdout is certain not to have been made yet. */
export function mayHaveMadeStdout(): boolean {
  const loaded = hidden.moduleLoadList;
  return !loaded || STREAM_MODULES.some((name) => loaded.includes(`NativeModule ${name}`));
}

/**
 * Calls `onExit` among the exit listeners, and once more after the `last` of them. `finalStatus`
 * then gives the status, even if a listener has called process.exit().
 */
export function haveLastWord(
  onExit: (last: boolean) => void,
  finalStatus: (status: number) => number,
): void {
  const { emit, reallyExit } = hidden;
  let emitting = false;
  const ifExiting = (last: boolean): void => {
    // Tested code may emit the event itself.
    if (hidden._exiting !== false) onExit(last);
  };
  // Deno and Bun may call listeners without `emit`, and then nothing of ours comes later.
  process.on("exit", () => ifExiting(!emitting));
  hidden.emit = function (this: unknown, ...args: unknown[]): unknown {
    if (args[0] !== "exit") return emit.apply(this, args);
    emitting = true;
    const handled = emit.apply(this, args);
    emitting = false;
    ifExiting(true);
    return handled;
  };
  if (!reallyExit) return;
  hidden.reallyExit = (status) => reallyExit.call(process, finalStatus(Number(status) & 255));
}
