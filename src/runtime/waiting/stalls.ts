// When the event loop runs dry, whatever still waits will wait for ever.
import { currentFile, type Test } from "../../core/records.ts";
import { runCleanups } from "../fixtures/clean-ups.ts";
import { tearDown } from "../lifecycle.ts";
import { type Group, nameOf, openGroups } from "../owners.ts";
import { real } from "../real.ts";
import { isDebugging } from "./limits.ts";
import { interrupt } from "./waits.ts";

/** How long a test may wait on unreferenced timers alone, such as AbortSignal.timeout's. */
const STALL_GRACE = 1000;

const graced = new WeakSet<Test | Group>();

/** Keeps the event loop alive while a test or group waits, for at most `time` milliseconds. */
function holdFor(stuck: Test | Group, time: number): void {
  if (time > 0 && stuck.interrupt) real.setTimeout(() => holdFor(stuck, time - 10), 10);
}

/** The event loop is dry. Finds the file something more to do, and says whether it did. */
export function keepGoing(): boolean {
  const file = currentFile();
  const waiting = [...file.running].filter(
    (test) => test.kind !== "block" || test.phase !== "running",
  );
  // A group may only be waiting for one inside it.
  const groups = [...openGroups];
  const stuck = waiting[0] ?? groups.find((one) => !groups.some(({ parent }) => parent === one));
  const block = file.block?.test;
  if (stuck && (!graced.has(stuck) || isDebugging())) {
    for (const one of [stuck, ...waiting]) graced.add(one);
    holdFor(stuck, STALL_GRACE);
  } else if (stuck) {
    if (!stuck.interrupt) return false;
    const what = stuck.kind === "group" || stuck.phase === "running" ? nameOf(stuck) : "a clean-up";
    interrupt(stuck, `${what} awaits a promise that never settles`);
  } else if (block?.cleanups?.length) {
    // Only the exit tells whether the block has ended or hangs, and by then nothing can be awaited.
    block.phase = "cleaning";
    runCleanups(block, () => (block.phase = "running"));
  } else if (file.cleanups?.length) {
    tearDown();
  } else {
    return false;
  }
  real.setImmediate(() => {});
  return true;
}
