// Time limits.
import type { Test } from "../../core/records.ts";
import { failTest, failureAt } from "../../core/tests.ts";
import { captureStack } from "../../system/stack.ts";
import { misuse, nameOf } from "../failures.ts";
import { currentSection, openGroups, type Section } from "../groups/sections.ts";
import { later, now, real } from "../real.ts";
import { ownScope } from "../scope.ts";
import { show } from "../show-value.ts";
import { isDebugging } from "./debugging.ts";
import { interrupt, interruptions, isAbandoned } from "./waits.ts";

/** The limit of an async test that sets none, in milliseconds. */
const DEFAULT_LIMIT = 10_000;
/** setTimeout cannot wait longer than this. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** The limits that test_timeout has set, in milliseconds. @internal */
export const limits = new WeakMap<Test | Section, number>();
const timers = new Map<Test, NodeJS.Timeout>();
/** When the process last went on after Ctrl-Z. */
let resumedAt = 0;

/** Gives a new test or group the limit of its section. @internal */
export function inheritLimit(heir: Test | Section, section: Section): void {
  const limit = limits.get(section);
  if (limit !== undefined) limits.set(heir, limit);
}

/** For how long a group's or a file's own code may wait while no test runs. @internal */
export function waitingLimit(section: Section): number {
  return Math.max(limits.get(section) ?? 0, DEFAULT_LIMIT);
}

/** After Ctrl-Z, each test gets its whole time again. @internal */
export function restartClocks(): void {
  resumedAt = now();
}

function timeSpent(test: Test): number {
  return now() - Math.max(test.startedAt, resumedAt);
}

/** Stops a test's timer. @internal */
export function disarmTimer(test: Test): void {
  real.clearTimeout(timers.get(test));
  timers.delete(test);
}

/** Starts the timer that interrupts a waiting test, or restarts it for a new limit. @internal */
export function armTimer(test: Test): void {
  disarmTimer(test);
  const limit = limits.get(test) ?? DEFAULT_LIMIT;
  if (limit > LONGEST_TIMER || !interruptions.has(test)) return;
  const running = test.phase === "running";
  const armedAfter = resumedAt;
  const expire = (): void => {
    if (timers.get(test) !== timer || isDebugging()) return;
    const hints = limits.has(test) ? [] : ["test_timeout(ms) sets another limit"];
    if (resumedAt !== armedAfter) armTimer(test);
    else interrupt(test, `${running ? "test" : "clean-up"} timed out after ${limit} ms`, ...hints);
  };
  const left = Math.max(limit - (running ? timeSpent(test) : 0), 1);
  // It keeps nothing alive, so a promise with nothing behind it is noticed long before the limit.
  // After Ctrl-Z an overdue timer fires before the signal comes, so it waits for a turn of the loop.
  const timer = later(() => real.setImmediate(expire), left);
  timers.set(test, timer);
}

/**
 * Fails a test whose body has outlasted its limit, which no timer can tell while code runs.
 * @internal
 */
export function failIfOverran(test: Test): void {
  const limit = limits.get(test);
  if (limit === undefined || timeSpent(test) <= limit || isAbandoned(test) || isDebugging()) return;
  failTest(test, failureAt(`test timed out after ${limit} ms`, test.site));
}

/**
 * Interrupts the groups that have waited too long while no test ran, as one may beside a server.
 * @internal
 */
export function limitGroups(waited: number): void {
  for (const group of [...openGroups].filter(({ open }) => open === 1)) {
    const limit = waitingLimit(group);
    if (waited < limit || isDebugging()) continue;
    const hint = "test_timeout(ms) sets a longer limit";
    interrupt(group, `${nameOf(group)} timed out after ${limit} ms`, hint);
  }
}

/**
 * Sets the time limit of this test; outside a test, that of the tests that follow in its group or
 * file. 0 is no limit.
 */
export function test_timeout(milliseconds: number): void {
  if (typeof milliseconds !== "number" || !(milliseconds >= 0)) {
    misuse(captureStack(test_timeout), `test_timeout(${show(milliseconds)}) needs milliseconds`);
    return;
  }
  const test = ownScope()?.test;
  limits.set(test ?? currentSection(), milliseconds || Infinity);
  if (test) armTimer(test);
}
