// When the event loop runs dry, whatever still waits will wait for ever.
import { currentFile, type Test } from "../../core/records.ts";
import { nameOf } from "../failures.ts";
import { tearDown } from "../file.ts";
import { hasCleanups, runCleanups } from "../fixtures/clean-ups.ts";
import { type Group, openGroups } from "../groups/sections.ts";
import { real } from "../real.ts";
import { blocks } from "../scope.ts";
import { isDebugging } from "./debugging.ts";
import { interrupt, interruptions } from "./waits.ts";

/** How long a test may wait on unreferenced timers alone, such as AbortSignal.timeout's. */
const STALL_GRACE = 1000;

const graced = new WeakSet<Test | Group>();

/** Keeps the event loop alive while a test or group waits, for at most `time` milliseconds. */
function holdFor(stuck: Test | Group, time: number): void {
  if (time > 0 && interruptions.has(stuck)) real.setTimeout(() => holdFor(stuck, time - 10), 10);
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
  const block = blocks.get(file)?.test;
  if (stuck && (!graced.has(stuck) || isDebugging())) {
    for (const one of [stuck, ...waiting]) graced.add(one);
    holdFor(stuck, STALL_GRACE);
  } else if (stuck) {
    if (!interruptions.has(stuck)) return false;
    const what = stuck.kind === "group" || stuck.phase === "running" ? nameOf(stuck) : "a clean-up";
    interrupt(stuck, `${what} awaits a promise that never settles`);
  } else if (block && hasCleanups(block)) {
    // Only the exit tells whether the block has ended or hangs, and by then nothing can be awaited.
    block.phase = "cleaning";
    runCleanups(block, () => {
      block.phase = "running";
    });
  } else if (hasCleanups(file)) {
    tearDown();
  } else {
    return false;
  }
  real.setImmediate(() => {});
  return true;
}
