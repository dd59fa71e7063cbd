// Hooks into the process: its end, stray errors and signals.

import { comment } from "../protocol/tap-writing.ts";
import { writeFully } from "../system/write.ts";
import { captureStdout } from "./capture.ts";
import { isDebugging } from "./debugging.ts";
import { explainer } from "./explainer.ts";
import { failFile, failTest, failureAt, isForgotten, nameOf } from "./failures.ts";
import { abort, openHandles, status, tearDown, test_done } from "./file.ts";
import { runCleanups } from "./lifecycle.ts";
import { readSource } from "./location.ts";
import { currentScope, state, type Test, testsInFlight } from "./state.ts";
import { describeThrown } from "./thrown.ts";

const SIGNALS: NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];
/** Node's status for a top-level await that never settles. */
export const UNSETTLED_AWAIT = 13;
/** How long a test may wait on unreferenced timers alone, such as AbortSignal.timeout's. */
const STALL_GRACE = 1000;
const IDLE_CHECK = 3000;

/** The event loop has run dry: the coming exit is not a call of process.exit(). */
let drained = false;
const graced = new WeakSet<Test>();

/** Keeps the event loop alive while a test runs, for at most `time` milliseconds. */
function holdFor(test: Test, time: number): void {
  if (time > 0 && test.phase !== "ended") state.real.setTimeout(() => holdFor(test, time - 10), 10);
}

/** The event loop is dry. Finds the file something more to do, and says whether it did. */
function keepGoing(): boolean {
  const { file } = state;
  const waiting = testsInFlight().filter(
    (test) => test.kind !== "block" || test.phase !== "running",
  );
  const stuck = waiting[0];
  const block = file.block?.test;
  if (stuck && (!graced.has(stuck) || isDebugging())) {
    for (const test of waiting) graced.add(test);
    holdFor(stuck, STALL_GRACE);
  } else if (stuck) {
    const what = stuck.phase === "running" ? nameOf(stuck) : "a clean-up";
    stuck.interrupt?.(failureAt(`${what} awaits a promise that never settles`, stuck.site));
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

/** Node says nothing when an async `main()` hangs, but then its last statement never ran. */
function skippedTestDone(): boolean {
  const { program } = state.file.settings;
  const source = (program && readSource(program)) || "";
  if (!source.includes("test_done") || !source.includes("await")) return false;
  return explainer()?.endsAwaitingWithTestDone(source) ?? false;
}

/** Ends the file's stream, however the program ended, and gives its status so far. */
function endStream(endedByItself: boolean): number {
  const { file } = state;
  const code = Number(process.exitCode ?? 0) & 255;
  let reason = `the program exited with status ${code}`;
  if (endedByItself && !file.closed) {
    if (file.doubtful) reason = "the program ended after an unhandled rejection";
    else if (code === UNSETTLED_AWAIT || skippedTestDone()) {
      reason = "the program awaits a promise that never settles";
    } else {
      if (code !== 0) failFile({ lines: [`the program set process.exitCode to ${code}`] });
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
  const block = state.file.block?.test;
  const failure = describeThrown(error, block ? "threw " : "uncaught ");
  if (block) failTest(block, failure);
  else failFile(failure);
  abort("an uncaught error ended the program", block ?? state.file);
  state.real.exit(1);
}

function onStrayError(error: unknown, thrown: boolean): void {
  const test = currentScope()?.test;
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
  else if (thrown && test.interrupt) test.interrupt(describeThrown(error, lead));
  else failTest(test, describeThrown(error, lead));
}

function onSignal(signal: NodeJS.Signals): void {
  ignoreSignals();
  if (process.listenerCount(signal) > 0) return;
  abort(`${signal} ended the program`);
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

/** More tests may yet come, so a program that idles without test_done() can only be asked about it. */
function watchIdling(seen?: number): void {
  const { declared, first, closed } = state.file;
  if (declared > 0 && declared === seen && !first && !closed) {
    const text = `no test has run for a while, and these are open: ${openHandles()}; if the tests are over, call test_done()`;
    writeFully(state.real.writeSync, 2, comment(text));
    return;
  }
  state.real.setTimeout(() => watchIdling(first ? undefined : declared), IDLE_CHECK).unref?.();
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

/** Installs the hooks, once a process. `reuse` may start another file when one has ended. */
export function hookProcess(reuse?: () => boolean): void {
  // A worker thread, where chdir is disabled, has no stream or status of its own.
  if (state.hooked || "disabled" in process.chdir) return;
  state.hooked = true;
  guardExit();
  process.on("beforeExit", () => {
    drained = !keepGoing() && !reuse?.();
    // Fires only if another listener has found the loop more to do.
    state.real.setTimeout(() => (drained = false), 0).unref?.();
  });
  process.on("uncaughtException", (error) => onStrayError(error, true));
  process.on("unhandledRejection", (reason) => onStrayError(reason, false));
  captureStdout();
  watchIdling();
}
