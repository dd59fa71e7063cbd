// The places where a program can wait for time to pass.

import { ownScope, scopes } from "../runtime/scope.ts";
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
/** The arguments of a function of node:timers/promises: a delay, a value, and options. */
type Wait = Parameters<Callable>;

const MAX_DELAY = 2 ** 31 - 1;
const { AsyncResource } = process.getBuiltinModule("node:async_hooks");
const { EventEmitter, on } = process.getBuiltinModule("node:events");
const promises = process.getBuiltinModule("node:timers/promises");
const OWNERS = [globalThis, process.getBuiltinModule("node:timers")];
const fakeTimers = new WeakSet<object>();

/** Starts a timer that has what Node's have and the library's lack. */
function startTimer(time: Time, kind: TimerKind, delay: unknown, callback: () => void): Timer {
  const wanted = Number(delay);
  // A timeout of 0 stays due at once, so that `tick(0)` fires it.
  const least = kind === "Interval" || wanted > MAX_DELAY ? 1 : 0;
  const inContext = AsyncResource.bind((run: () => void) => run());
  const fire = (): void => {
    // It runs in the async context that started it, but its checks count for the test that ticks.
    const scope = ownScope();
    inContext(scope ? () => scopes.run(scope, callback) : callback);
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

function sleep(time: Time, kind: TimerKind, [delay, value, options]: Wait): Promise<unknown> {
  const signal = options?.signal;
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      timer.close();
      const error = new Error("The operation was aborted", { cause: signal?.reason });
      reject(Object.assign(error, { name: "AbortError", code: "ABORT_ERR" }));
    };
    const timer = startTimer(time, kind, delay, () => {
      signal?.removeEventListener("abort", abort);
      resolve(value);
    });
    if (signal?.aborted) abort();
    else signal?.addEventListener("abort", abort, { once: true });
  });
}

async function* ticks(time: Time, [delay, value, options]: Wait): AsyncGenerator {
  const emitter = new EventEmitter();
  const timer = startTimer(time, "Interval", delay, () => emitter.emit("tick"));
  options?.signal?.addEventListener("abort", timer.close);
  try {
    // `on` keeps the ticks that are not yet asked for, and ends on an abort as Node's timers do.
    for await (const _ of on(emitter, "tick", { signal: options?.signal })) yield value;
  } finally {
    timer.close();
  }
}

/** Fakes the function of node:timers/promises for a kind of timer. */
function fakePromiseForm(fakes: Fakes, kind: TimerKind): Callable {
  return fakes.replace(promises, `set${kind}`, ({ time, args }) =>
    kind === "Interval"
      ? ticks(time, args)
      : sleep(time, kind, kind === "Timeout" ? args : [0, ...args]),
  );
}

/** Fakes the other functions of Node's that promise to wait for a given time. */
function fakeWaits(fakes: Fakes): void {
  fakes.replace(promises.scheduler, "wait", ({ time, args: [delay, options] }) =>
    sleep(time, "Timeout", [delay, undefined, options]),
  );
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
  fakes.cover(owner, name, { get, set });
}

/** Fakes `setTimeout`, `setInterval` or `setImmediate`, wherever it is found. */
export function fakeSetTimer(fakes: Fakes): void {
  const kind = fakes.name.slice("set".length) as TimerKind;
  const promiseForm = fakePromiseForm(fakes, kind);
  for (const owner of OWNERS) {
    const fake = fakes.replace(owner, fakes.name, ({ time, args: [callback, ...args] }) => {
      // The real one refuses it.
      if (typeof callback !== "function") return TIMERS[fakes.name]?.(callback);
      const delay = kind === "Immediate" ? 0 : args.shift();
      const timer: Timer = startTimer(time, kind, delay, () => callback.apply(timer, args));
      return timer;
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
