// What tests may fake, and leave so, as it was when the runtime was loaded.
import { fs } from "../system/node.ts";
import { asOwnWork } from "../system/own-files.ts";

/** The timers, the clock and the ways out of the process. */
export const real = {
  setTimeout: setTimeout.bind(globalThis),
  clearTimeout: clearTimeout.bind(globalThis),
  setImmediate: setImmediate.bind(globalThis),
  uptime: process.uptime.bind(process),
  exit: process.exit.bind(process),
  kill: process.kill.bind(process),
  writeSync: fs.writeSync,
  cwd: process.cwd(),
};

/** Runs `action` after some milliseconds, if the program lives that long without this timer. */
export function later(action: () => void, milliseconds: number): NodeJS.Timeout {
  const timer = asOwnWork(() => real.setTimeout(action, milliseconds));
  // On Deno, a timer may be a number.
  timer.unref?.();
  return timer;
}

/** Milliseconds since the process started. */
export function now(): number {
  return real.uptime() * 1000;
}
