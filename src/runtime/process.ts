// Hooks into the process: its end, stray errors and signals.

import { captureStdout } from "./capture.ts";
import { isDebugging } from "./debugging.ts";
import { failFile, isForgotten, nameOf } from "./failures.ts";
import { abort, status, tearDown, test_done } from "./file.ts";
import { findHang, HANGS } from "./hung-main.ts";
import { watchIdling } from "./idling.ts";
import { failureFrom, failWithThrown, interruptStalled, runCleanups } from "./lifecycle.ts";
import { later } from "./real.ts";
import {
  createFile,
  currentSection,
  type Group,
  IN_WORKER,
  now,
  ownScope,
  state,
  type Test,
  testsInFlight,
} from "./state.ts";
import { describeThrown } from "./thrown.ts";
import { listenToWorker } from "./workers.ts";

const SIGNALS: NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGCONT"];
/** Node's status for a top-level await that never settles. */
export const UNSETTLED_AWAIT = 13;
/** How long a test may wait on unreferenced timers alone, such as AbortSignal.timeout's. */
const STALL_GRACE = 1000;

/** The event loop has run dry: the coming exit is not a call of process.exit(). */
let drained = false;
const graced = new WeakSet<Test | Group>();

/** Keeps the event loop alive while a test or group waits, for at most `time` milliseconds. */
function holdFor(stuck: Test | Group, time: number): void {
  const waits = stuck.kind === "group" ? stuck.interrupt : stuck.phase !== "ended";
  if (time > 0 && waits) state.real.setTimeout(() => holdFor(stuck, time - 10), 10);
}

/** The event loop is dry. Finds the file something more to do, and says whether it did. */
function keepGoing(): boolean {
  const { file } = state;
  const waiting = testsInFlight().filter(
    (test) => test.kind !== "block" || test.phase !== "running",
  );
  // A group may only be waiting for one inside it.
  const groups = [...file.groups];
  const stuck = waiting[0] ?? groups.find((one) => !groups.some(({ parent }) => parent === one));
  const block = file.block?.test;
  if (stuck && (!graced.has(stuck) || isDebugging())) {
    for (const one of [stuck, ...waiting]) graced.add(one);
    holdFor(stuck, STALL_GRACE);
  } else if (stuck?.kind === "group") {
    if (!stuck.interrupt) return false;
    interruptStalled(stuck, `${nameOf(stuck)} awaits a promise that never settles`);
  } else if (stuck) {
    const what = stuck.phase === "running" ? nameOf(stuck) : "a clean-up";
    interruptStalled(stuck, `${what} awaits a promise that never settles`);
  } else if (block?.cleanups?.length) {
    // Only the exit tells whether the block has ended or hangs, and by then nothing can be awaited.
    block.phase = "cleaning";
    runCleanups(block, () => {
      block.phase = "running";
    });
  } else if (file.cleanups.length > 0) {
    tearDown();
  } else {
    return false;
  }
  state.real.setImmediate(() => {});
  return true;
}

/** Ends the file's stream, however the program ended, and gives its status so far. */
function endStream(endedByItself: boolean): number {
  const { file } = state;
  const code = Number(process.exitCode ?? 0) & 255;
  let reason = `the program exited with status ${code}`;
  if (endedByItself && !file.closed) {
    const hang = code === UNSETTLED_AWAIT ? HANGS : findHang();
    if (file.doubtful) reason = "the program ended after an unhandled rejection";
    else if (hang) reason = hang;
    else {
      if (code !== 0) failFile({ message: `the program set process.exitCode to ${code}` });
      test_done();
    }
  }
  abort(reason);
  return code || status();
}

/** No more of the file's code will run. Tells the observers, and gives the status to exit with. */
function announce(code: number): number {
  const { file } = state;
  if (!file.concluded) {
    file.concluded = true;
    for (const observer of state.observers.values()) {
      try {
        observer.concluded?.(file, code === 0 && file.closed && !file.failed);
      } catch (error) {
        failFile(describeThrown(error, "uncaught "));
      }
    }
  }
  return code || status();
}

/** Ends a file for good, and gives its status. */
export function conclude(endedByItself: boolean): number {
  return announce(endStream(endedByItself));
}

/** Ends the program for an error that no test's body can take. */
export function crash(error: unknown): void {
  const block = currentSection().block?.test;
  if (block) failWithThrown(block, error, "threw ");
  else failFile(describeThrown(error, "uncaught "));
  abort("an uncaught error ended the program", block ?? state.file);
  state.real.exit(1);
}

function onStrayError(error: unknown, thrown: boolean): void {
  const test = ownScope()?.test;
  if (test && isForgotten(test)) return;
  if (!test || test.kind === "block") {
    // It may be the program's own flow that has just ended.
    if (thrown && test?.phase !== "ended") crash(error);
    state.file.doubtful = true;
  }
  const lead = thrown ? "uncaught " : "unhandled rejection: ";
  if (!test) failFile(describeThrown(error, lead));
  else if (test.phase === "ended")
    failFile(describeThrown(error, `after ${nameOf(test)}: ${lead}`));
  else if (thrown && test.interrupt) test.interrupt(failureFrom(test, error, lead));
  else failWithThrown(test, error, lead);
}

function onSignal(signal: NodeJS.Signals): void {
  if (signal === "SIGCONT") {
    state.resumedAt = now();
    return;
  }
  ignoreSignals();
  if (process.listenerCount(signal) > 0) return;
  // The command reports the signal, or the time-out that it stands for, as the file's own failure.
  const { file } = state;
  abort(`${signal} ended the program`, file.settings.supervised ? file : undefined);
  announce(1);
  state.real.kill(process.pid, signal);
}

/** Reports the open test on a signal. A listener cannot run in a busy loop, so only async tests ask. */
export function watchSignals(): void {
  if (state.signalHandler) return;
  state.signalHandler = onSignal;
  for (const signal of SIGNALS) process.prependListener(signal, onSignal);
}

/** Gives signals their usual effect again. */
export function ignoreSignals(): void {
  if (!state.signalHandler) return;
  for (const signal of SIGNALS) process.off(signal, state.signalHandler);
  state.signalHandler = undefined;
}

/** Has the last word on the status, whatever other exit listeners do or whoever removed ours. */
function guardExit(): void {
  type Method = (...args: unknown[]) => unknown;
  const host = process as unknown as { emit: Method; reallyExit?: Method; _exiting?: boolean };
  const { emit, reallyExit } = host;
  let emitting = false;
  const onExit = (last: boolean): void => {
    // Tested code may emit the event itself.
    if (host._exiting !== false) process.exitCode = last ? conclude(drained) : endStream(drained);
  };
  // Deno and Bun may call listeners without `emit`, and then nothing of ours comes later.
  process.on("exit", () => onExit(!emitting));
  host.emit = function (this: unknown, ...args: unknown[]): unknown {
    if (args[0] !== "exit") return emit.apply(this, args);
    emitting = true;
    const handled = emit.apply(this, args);
    emitting = false;
    onExit(true);
    return handled;
  };
  if (!reallyExit) return;
  host.reallyExit = (code) => reallyExit.call(process, announce(Number(code) & 255));
}

let imported = false;

/** Called each time that the package's entry is evaluated. */
export function becomeTestProgram(): void {
  imported = true;
  hookProcess();
}

/** Whether the package's entry has been evaluated since this file started. */
export function hasImportedTapcheck(): boolean {
  return imported;
}

/** In a shared process, starts the next file. */
export function startNextFile(freshModules: boolean): void {
  process.exitCode = undefined;
  state.real.clearTimeout(state.file.leakTimer);
  state.scopes.enterWith(undefined);
  if (freshModules) state.prerequisites.clear();
  state.midLine = imported = false;
  state.file = createFile();
}

/** Says whether the file's last statement has run. */
export function setEvaluated(evaluated: boolean): void {
  state.file.evaluated = evaluated;
}

/** Prints nothing more, and leaves uncaught errors and the exit status to Node. */
export function standAside(): void {
  state.file.closed = true;
  process.off("uncaughtException", onUncaught);
}

const onUncaught = (error: unknown): void => onStrayError(error, true);

/** Installs the hooks, once a process. `reuse` may start another file when one has ended. */
export function hookProcess(reuse?: () => boolean): void {
  // A worker thread has no stream or status of its own.
  if (state.hooked || IN_WORKER) return;
  state.hooked = true;
  guardExit();
  process.on("beforeExit", () => {
    drained = !keepGoing() && !reuse?.();
    // Fires only if another listener has found the loop more to do.
    later(() => (drained = false), 0);
  });
  process.on("worker", listenToWorker);
  process.on("uncaughtException", onUncaught);
  process.on("unhandledRejection", (reason) => onStrayError(reason, false));
  // Before Node 24, a promise that was made before the first scope shares the whole program's.
  state.scopes.enterWith(undefined);
  captureStdout();
  watchIdling();
}
