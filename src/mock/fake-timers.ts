// The places where a program can wait for time to pass.

import { util } from "../system/node.ts";
import { captureStack } from "../system/stack.ts";
import type { Callable, Fakes, Time, TimerKind } from "./fakes.ts";

interface Options {
  signal?: AbortSignal;
}

/** The error with which Node's own timers reject. */
function abortError({ reason }: AbortSignal): Error {
  const error = new Error("The operation was aborted", { cause: reason });
  return Object.assign(error, { name: "AbortError", code: "ABORT_ERR" });
}

/** Waits until `start` calls back, or until the signal aborts. `start` gives a way to cancel it. */
function wait(start: (done: () => void) => () => void, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw abortError(signal);
    const abort = (): void => {
      cancel();
      reject(abortError(signal as AbortSignal));
    };
    signal?.addEventListener("abort", abort, { once: true });
    const cancel = start(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    });
  });
}

function sleep(time: Time, kind: TimerKind, delay: unknown, options?: Options): Promise<void> {
  return wait((done) => {
    const timer = time[`set${kind}`](done, delay);
    return () => time[`clear${kind}`](timer);
  }, options?.signal);
}

async function* ticks(time: Time, delay: unknown, value: unknown, options?: Options) {
  let due = 0;
  let wake: (() => void) | undefined;
  const timer = time.setInterval(() => {
    due++;
    wake?.();
  }, delay ?? 1);
  const stop = (): void => time.clearInterval(timer);
  try {
    for (;;) {
      if (due === 0) {
        await wait((done) => {
          wake = done;
          return stop;
        }, options?.signal);
      }
      due--;
      yield value;
    }
  } finally {
    stop();
  }
}

/** Fakes the function of node:timers/promises for a kind of timer. */
function fakePromiseForm(fakes: Fakes, kind: TimerKind): Callable {
  const promises = process.getBuiltinModule("node:timers/promises");
  return fakes.replace(promises, `set${kind}`, ({ time, args }) => {
    const [delay, value, options] = kind === "Immediate" ? [0, ...args] : args;
    return kind === "Interval"
      ? ticks(time, delay, value, options)
      : sleep(time, kind, delay, options).then(() => value);
  });
}

/** Fakes the other functions of Node's that promise to wait for a given time. */
function fakeWaits(fakes: Fakes): void {
  const { scheduler } = process.getBuiltinModule("node:timers/promises");
  if (scheduler) {
    fakes.replace(scheduler, "wait", ({ time, args }) => sleep(time, "Timeout", args[0], args[1]));
  }
  fakes.replace(AbortSignal, "timeout", ({ time, args: [delay], real }) => {
    // The real one refuses these.
    if (!Number.isInteger(delay) || delay < 0) return real(delay);
    const controller = new AbortController();
    const reason = new DOMException("The operation was aborted due to timeout", "TimeoutError");
    time.setTimeout(() => controller.abort(reason), delay);
    return controller.signal;
  });
}

/** Fakes `setTimeout`, `setInterval` or `setImmediate`, wherever it is found. */
export function fakeSetTimer(fakes: Fakes, kind: TimerKind): void {
  const promiseForm = fakePromiseForm(fakes, kind);
  for (const owner of [globalThis, process.getBuiltinModule("node:timers")]) {
    const made = fakes.replace(owner, `set${kind}`, ({ time, args, real, fake }) => {
      // Node's modules keep real time. Else it would matter which test had been first to load them.
      if (captureStack(fake, 1)[0]?.getFileName()?.startsWith("node:")) return real(...args);
      const timer = time[`set${kind}`](...args);
      // The real clearImmediate loses count if it is given any other object, and then none runs.
      if (kind === "Immediate") timer._destroyed = true;
      return timer;
    });
    // Libraries know a fake timer by its `clock`, and so does our hint on a time-out.
    Object.assign(made, { clock: fakes.time });
    if (kind !== "Interval") Object.assign(made, { [util.promisify.custom]: promiseForm });
  }
  if (kind === "Timeout") fakeWaits(fakes);
}

/** Fakes `clearTimeout`, `clearInterval` or `clearImmediate`. It still clears real timers. */
export function fakeClearTimer(fakes: Fakes, kind: TimerKind): void {
  for (const owner of [globalThis, process.getBuiltinModule("node:timers")]) {
    fakes.replace(owner, `clear${kind}`, ({ time, args }) => time[`clear${kind}`](...args));
  }
}

/** Fakes a function that the clock has under the same name, such as `queueMicrotask`. */
export function fakeByName(fakes: Fakes): void {
  const { name } = fakes;
  const owner = name === "nextTick" ? process : globalThis;
  fakes.replace(owner, name, ({ time, args }) => Reflect.get(time, name)(...args));
}
