import type { FakeMethod } from "@sinonjs/fake-timers";
import { withRealFs } from "../runtime/real-fs.ts";
import { Module } from "../system/node.ts";
import { mayPatch, undoWithTest } from "./patching.ts";

/** A clock that moves only when it is told to. The async methods also let promises run. */
export interface Clock {
  /** The time, in milliseconds since 1970. */
  readonly now: number;
  /** Moves on by some milliseconds, and fires the timers that fall due. */
  tick(milliseconds: number): number;
  tickAsync(milliseconds: number): Promise<number>;
  /** Moves on to the next timer, and fires it. */
  next(): number;
  nextAsync(): Promise<number>;
  /** Fires timers until none is left. */
  runAll(): number;
  runAllAsync(): Promise<number>;
  /** Sets the date, and fires nothing. */
  setSystemTime(now: number | Date): void;
  /** How many timers are waiting. */
  countTimers(): number;
  /** Puts real time back before the test ends. */
  restore(): void;
}

export interface ClockOptions {
  /** The time to start at; by default 0, the start of 1970. */
  now?: number | Date;
  /** What to fake; by default timeouts, intervals, `Date`, `performance` and `hrtime`. */
  toFake?: (
    | "setTimeout"
    | "clearTimeout"
    | "setInterval"
    | "clearInterval"
    | "setImmediate"
    | "clearImmediate"
    | "Date"
    | "performance"
    | "hrtime"
    | "nextTick"
    | "queueMicrotask"
  )[];
}

/** Not setImmediate or nextTick: they take no time, and Node's own I/O depends on them. */
const TIME: FakeMethod[] = [
  "setTimeout",
  "clearTimeout",
  "setInterval",
  "clearInterval",
  "Date",
  "performance",
  "hrtime",
];

/** The library's own makes instances of a subclass, which equal no real date. */
function fakeDate(clock: { now: number }): () => void {
  const RealDate = Date;
  const now = (): number => clock.now;
  globalThis.Date = new Proxy(RealDate, {
    construct: (target, args, derived) =>
      Reflect.construct(target, args.length > 0 ? args : [now()], derived),
    apply: () => new RealDate(now()).toString(),
    get: (target, key) => (key === "now" ? now : Reflect.get(target, key)),
  });
  return () => {
    globalThis.Date = RealDate;
  };
}

/** Replaces timers and `Date` with a clock that the test moves. Undone when the test ends. */
export function fake_clock({ now = 0, toFake }: ClockOptions = {}): Clock {
  const timers: typeof import("@sinonjs/fake-timers") = withRealFs(() =>
    Module.createRequire(import.meta.filename)("@sinonjs/fake-timers"),
  );
  if (!mayPatch(fake_clock))
    return Object.assign(timers.createClock(now), { restore: (): void => {} });
  const names = toFake ?? TIME;
  const others = names.filter((name) => name !== "Date");
  const installs = others.length > 0;
  const clock = installs
    ? timers.install({ now, toFake: others, shouldClearNativeTimers: true })
    : timers.createClock(now);
  const restoreDate = names.includes("Date") ? fakeDate(clock) : undefined;
  const restore = undoWithTest(() => {
    restoreDate?.();
    if (installs) clock.uninstall();
  });
  return Object.assign(clock, { restore });
}
