// A clock that the test moves. @sinonjs/fake-timers keeps its time, and we put it in place.
import type { FakeMethod, FakeTimers } from "@sinonjs/fake-timers";
import { misuse } from "../runtime/failures.ts";
import { test_when_finished } from "../runtime/fixtures/clean-ups.ts";
import { real } from "../runtime/real.ts";
import { ownScope } from "../runtime/scope.ts";
import { requireOwn } from "../system/own-files.ts";
import { captureStack } from "../system/stack.ts";
import { fakeDate, fakeHrtime, fakePerformance } from "./fake-dates.ts";
import { fakeByName, fakeClearTimer, fakeSetTimer, TIMERS } from "./fake-timers.ts";
import { type Fakes, startFakes, type Time } from "./fakes.ts";
import { addLayer, layerOver } from "./layers.ts";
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

/** What `fake_clock` takes. */
export interface ClockOptions {
  /** The time to start at; by default 0, the start of 1970. */
  now?: number | Date;
  /** What to fake; by default timeouts, intervals, `Date`, `performance` and `hrtime`. */
  toFake?: (
    | `${"set" | "clear"}${"Timeout" | "Interval" | "Immediate"}`
    | "Date"
    | "performance"
    | "hrtime"
    | "nextTick"
    | "queueMicrotask"
  )[];
}

type Library = typeof import("@sinonjs/fake-timers");
type Faker = (fakes: Fakes) => void;

/** What is faked by default. Not setImmediate or nextTick: they take no time, and much code depends on them. */
const TIME: Record<string, Faker> = {
  setTimeout: fakeSetTimer,
  clearTimeout: fakeClearTimer,
  setInterval: fakeSetTimer,
  clearInterval: fakeClearTimer,
  Date: fakeDate,
  performance: fakePerformance,
  hrtime: fakeHrtime,
};

/** How to fake each thing that `toFake` may name. */
const FAKES: Record<string, Faker> = {
  ...TIME,
  setImmediate: fakeSetTimer,
  clearImmediate: fakeClearTimer,
  nextTick: fakeByName,
  queueMicrotask: fakeByName,
  requestAnimationFrame: fakeByName,
  cancelAnimationFrame: fakeByName,
  requestIdleCallback: fakeByName,
  cancelIdleCallback: fakeByName,
};

const REAL = { ...TIMERS, Date, Promise, queueMicrotask };
const { hrtime, nextTick } = process;

/** The library installs its fakes here, and so never touches the real globals. */
const sandbox = {};
let library: FakeTimers | undefined;

function loadLibrary(): FakeTimers {
  // It tries out the global timers as it loads, and a test may have stubbed them.
  const removals = Object.entries(TIMERS).map(([name, value]) =>
    addLayer(layerOver(globalThis, name), { value, writable: true }),
  );
  try {
    return requireOwn<Library>("@sinonjs/fake-timers").withGlobal(sandbox);
  } finally {
    for (const remove of removals) remove();
  }
}

function createTime(now: number | Date): Time & Clock {
  Object.assign(sandbox, REAL, { process: { hrtime, nextTick }, performance: { now: () => 0 } });
  library ??= loadLibrary();
  // Installed, a clock hands the real timers that it is asked to clear to the real functions.
  const toFake: FakeMethod[] = ["clearTimeout", "clearInterval", "clearImmediate"];
  return library.install({ now, toFake, shouldClearNativeTimers: true }) as unknown as Time & Clock;
}

/** Fails a test that is over before an async method has even begun to move the clock. */
function requireAwait(time: Clock, name: "tickAsync" | "nextAsync" | "runAllAsync"): void {
  const method = time[name] as (...args: unknown[]) => Promise<number>;
  time[name] = function move(...args: unknown[]): Promise<number> {
    const test = ownScope()?.test;
    if (test?.phase === "running") {
      const stack = captureStack(move, 1);
      let begun = false;
      real.setImmediate(() => (begun = !test.returned));
      test_when_finished(() => {
        if (begun || test.abandoned) return;
        misuse(stack, `clock.${name} was not awaited`, "put await before it, in an async test");
      });
    }
    return method(...args);
  };
}

/** Replaces timers and `Date` with a clock that the test moves. Undone when the test ends. */
export function fake_clock({ now = 0, toFake }: ClockOptions = {}): Clock {
  const asked = toFake ?? Object.keys(TIME);
  // The library knows these two apart from Date, and a program in JavaScript may name them.
  const names = new Set(asked.map((name) => name.replace(/^(Intl|Temporal)$/, "Date")));
  for (const name of names) {
    if (!Object.hasOwn(FAKES, name))
      throw new TypeError(`cannot fake ${name}; toFake takes ${Object.keys(FAKES).join(", ")}`);
  }
  const time = createTime(now);
  if (!mayPatch(fake_clock)) return Object.assign(time, { restore: (): void => {} });
  for (const name of ["tickAsync", "nextAsync", "runAllAsync"] as const) requireAwait(time, name);
  const placed = Array.from(names, (name) => startFakes(name, time));
  let restore: () => void;
  try {
    for (const fakes of placed) FAKES[fakes.name]?.(fakes);
  } finally {
    restore = undoWithTest(() => {
      for (const fakes of placed) fakes.remove();
    });
  }
  return Object.assign(time, { restore, uninstall: restore });
}
