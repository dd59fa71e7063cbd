// Lets one process run one test file after another.
import { endMarker } from "../protocol/records.ts";
import { writeFully } from "../system/write.ts";
import { conclude, crash, hookProcess, ignoreSignals, UNSETTLED_AWAIT } from "./process.ts";
import { createFile, state } from "./state.ts";

/** What the runtime needs of whoever supplies the files. */
export interface FileSupply {
  /** Ends each file's output. */
  token: string;
  /** Whether each file gets modules of its own, and so declares its own prerequisites. */
  freshModules: boolean;
  /** Makes the process look like the next file's own. Undefined when no file is left. */
  next(): (() => Promise<unknown> | undefined) | undefined;
  /** Whether the file that has just run left the process fit for another. */
  isReusable(): boolean;
}

const timers = new WeakSet<object>();

/** Whether a handle is one of the runtime's own timers, which no file has left behind. */
export function isRuntimeTimer(handle: object): boolean {
  return timers.has(handle);
}

/**
 * Runs each file until the event loop is dry, which is when a process of its own would have ended.
 * A file that cannot end so, because it exits, crashes or leaks, takes the process with it.
 */
export function runFilesInTurn(supply: FileSupply): void {
  let loading: Promise<unknown> | undefined;
  /** The loop can run dry more than once, and what a file left behind is told only the first time. */
  let spoiled = false;
  const { setTimeout } = state.real;
  state.real.setTimeout = ((action: () => void, milliseconds: number) => {
    const timer = setTimeout(action, milliseconds);
    timers.add(timer);
    return timer;
  }) as typeof setTimeout;
  const startNext = (): void => {
    const load = supply.next();
    if (!load) {
      state.file.closed = true;
      state.real.exit(0);
      return;
    }
    process.exitCode = undefined;
    state.real.clearTimeout(state.file.leakTimer);
    state.scopes.enterWith(undefined);
    if (supply.freshModules) state.prerequisites.clear();
    state.file = createFile();
    loading = load()?.then(() => {
      loading = undefined;
      state.file.evaluated = true;
    }, crash);
    state.file.evaluated = !loading;
  };
  hookProcess(() => {
    if (loading) process.exitCode ??= UNSETTLED_AWAIT;
    ignoreSignals();
    if (loading) return false;
    spoiled ||= !supply.isReusable();
    if (spoiled) return false;
    const marker = `${endMarker(supply.token)}${String(conclude(true)).padStart(3, "0")}\n`;
    state.midLine = false;
    for (const stream of [1, 2]) writeFully(state.real.writeSync, stream, marker);
    state.real.setImmediate(startNext);
    return true;
  });
  startNext();
}
