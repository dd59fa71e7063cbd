// The places where a program can wait for time to pass.

import { ownScope, runInScope } from "../runtime/scope.ts";
import { util } from "../system/node.ts";
import { captureStack } from "../system/stack.ts";
import type { Callable, Fakes, Time, TimerKind } from "./fakes.ts";

/** Node's own functions. */
export const TIMERS: Record<string, Callable> = {
  setTimeout,
  clearTimeout,
  setInterval,
  clearInterval,
  setImmediate,
  clearImmediate,
};

type Timer = { close(): unknown };

const MAX_DELAY = 2 ** 31 - 1;
const { AsyncResource } = process.getBuiltinModule("node:async_hooks");
const OWNERS = [globalThis, process.getBuiltinModule("node:timers")];
const fakeTimers = new WeakSet<object>();

interface Options {
  signal?: AbortSignal;
}

/** Starts a timer that has what Node's have and the library's lack. */
function startTimer(time: Time, kind: TimerKind, delay: unknown, callback: Callable): Timer {
  const wanted = Number(delay);
  // A timeout of 0 stays due at once, so that `tick(0)` fires it.
  const least = kind === "Interval" || wanted > MAX_DELAY ? 1 : 0;
  const inContext = AsyncResource.bind((run: () => void) => run());
  const fire = (): void => {
    const call = (): void => callback.call(timer);
    // It runs in the async context that started it, but its checks count for the test that ticks.
    const scope = ownScope();
    inContext(scope ? () => runInScope(scope, call) : call);
  };
  const timer = time[`set${kind}`](fire, wanted >= 1 && wanted <= MAX_DELAY ? wanted : least);
  const close = (): Timer => {
    time[`clear${kind}`](timer);
    return Object.assign(timer, { refresh: () => timer });
  };
  fakeTimers.add(timer);
  // The real clearImmediate loses count if it is given any other object, and then none runs.
  if (kind === "Immediate") timer._destroyed = true;
  return Object.assign(timer, { close, [Symbol.dispose]: close });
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
  return wait((done) => startTimer(time, kind, delay, done).close, options?.signal);
}

async function* ticks(time: Time, delay: unknown, value: unknown, options?: Options) {
  let due = 0;
  let wake: (() => void) | undefined;
  const { close: stop } = startTimer(time, "Interval", delay, () => {
    due++;
    wake?.();
  });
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

/**
 * Gives Node's own modules the real function, and all other code the fake. The choice is made when
 * the name is read, since Node may well be the caller of a function that the test has handed it.
 */
function hideFromNode(fakes: Fakes, owner: object, fake: Callable): void {
  const { name } = fakes;
  const get = (): unknown =>
    captureStack(get, 1)[0]?.getFileName()?.startsWith("node:") ? TIMERS[name] : fake;
  const set = (value: unknown): unknown =>
    Object.defineProperty(owner, name, { value, writable: true });
  fakes.cover(owner, name, () => ({ get, set }));
}

/** Fakes `setTimeout`, `setInterval` or `setImmediate`, wherever it is found. */
export function fakeSetTimer(fakes: Fakes): void {
  const kind = fakes.name.slice("set".length) as TimerKind;
  const promiseForm = fakePromiseForm(fakes, kind);
  for (const owner of OWNERS) {
    const fake = fakes.replace(owner, fakes.name, ({ time, args: [callback, ...args] }) => {
      // The real one refuses it.
      if (typeof callback !== "function") return TIMERS[fakes.name]?.(callback);
      return startTimer(
        time,
        kind,
        kind === "Immediate" ? 0 : args.shift(),
        function (this: Timer) {
          callback.apply(this, args);
        },
      );
    });
    // Libraries know a fake timer by its `clock`, and so does our hint on a time-out.
    Object.assign(fake, { clock: fakes.time });
    if (kind !== "Interval") Object.assign(fake, { [util.promisify.custom]: promiseForm });
    hideFromNode(fakes, owner, fake);
  }
  if (kind === "Timeout") fakeWaits(fakes);
}

/** Fakes `clearTimeout`, `clearInterval` or `clearImmediate`. It still clears real timers. */
export function fakeClearTimer(fakes: Fakes): void {
  const name = fakes.name as `clear${TimerKind}`;
  for (const owner of OWNERS) {
    fakes.replace(owner, name, ({ time, args: [timer] }) => {
      if (fakeTimers.has(timer)) timer.close();
      else time[name](timer);
    });
  }
}

/** Fakes a function that the clock has under the same name, such as `queueMicrotask`. */
export function fakeByName(fakes: Fakes): void {
  const { name } = fakes;
  const owner = name === "nextTick" ? process : globalThis;
  fakes.replace(owner, name, ({ time, args }) => Reflect.get(time, name)(...args));
}
