// Gives the core this process, and attaches the guards to it.
import { currentFile, type Host, observe, startFile } from "../core/records.ts";
import { OTHER_RUNNER } from "../protocol/other-runners.ts";
import { readSettings } from "../protocol/settings.ts";
import { haveLastWord, IN_WORKER } from "../system/internals/process.ts";
import { loadPart, tryPart } from "../system/parts.ts";
import { writeFully } from "../system/write.ts";
import { captureStdout } from "./guards/capture.ts";
import { announceVerdict, conclude, endStream } from "./guards/exits.ts";
import { watchAsyncFunctions } from "./guards/hangs.ts";
import { watchIdling } from "./guards/leaks.ts";
import { onStrayError } from "./guards/stray-errors.ts";
import { listenToWorker } from "./guards/workers.ts";
import { locate } from "./location.ts";
import { later, now, real } from "./real.ts";
import { scopes } from "./scope.ts";
import { keepGoing } from "./waiting/stalls.ts";

declare module "../core/records.ts" {
  interface TestFile {
    /** The package's entry has been evaluated since the file started. */
    importedTapcheck?: boolean;
  }
}

/** This process, as the core sees it. */
export const host: Host = {
  write: (descriptor, text) => writeFully(real.writeSync, descriptor, text),
  now,
  exit: real.exit,
  locate,
  hintsForUnchecked: (test) => tryPart("endings")?.hintsForUnchecked(test) ?? [],
};

const onUncaught = (error: unknown): void => onStrayError(error, true);

let hooked = false;

startFile(readSettings(), host);
observe({
  faulted({ closed }) {
    // With only tapcheck/mock or tapcheck/snapshot imported, nothing else will give the verdict.
    if (closed || !hooked) process.exitCode = 1;
  },
});

/** Attaches the guards, once a process. `reuse` may start another file when one has ended. */
export function hookProcess(reuse?: () => boolean): void {
  // A worker thread has no stream or status of its own.
  if (hooked || IN_WORKER) return;
  hooked = true;
  /** The event loop has run dry: the coming exit is not a call of process.exit(). */
  let drained = false;
  if (OTHER_RUNNER in process) {
    // A set-up module has imported tapcheck. Unless that runs tests, the verdict is the runner's.
    process.on("exit", () => currentFile().declared === 0 && standAside());
  }
  // The status is ours to give, whatever other exit listeners do or whoever removed ours.
  haveLastWord((last) => {
    process.exitCode = last ? conclude(drained) : endStream(drained);
  }, announceVerdict);
  process.on("beforeExit", () => {
    drained = !keepGoing() && !reuse?.();
    // Fires only if another listener has found the loop more to do.
    later(() => (drained = false), 0);
  });
  process.on("worker", listenToWorker);
  process.on("uncaughtException", onUncaught);
  process.on("unhandledRejection", (reason) => onStrayError(reason, false));
  // Before Node 24, a promise that was made before the first scope shares the whole program's.
  scopes.enterWith(undefined);
  captureStdout();
  watchIdling();
  watchAsyncFunctions();
}

/** Called each time that the package's entry is evaluated. */
export function becomeTestProgram(): void {
  currentFile().importedTapcheck = true;
  hookProcess();
  // Now, before the program can put the disk out of reach.
  if (currentFile().settings.selector !== undefined) loadPart("selector");
}

/** Prints nothing more, and leaves uncaught errors and the exit status to Node. */
export function standAside(): void {
  currentFile().closed = true;
  process.off("uncaughtException", onUncaught);
}
