// Time limits.
import type { Test } from "../../core/records.ts";
import { failTest, failureAt } from "../../core/tests.ts";
import { isSet } from "../../protocol/settings.ts";
import { unlessThrown } from "../../system/attempt.ts";
import { misuse } from "../failures.ts";
import { nameOf, openGroups, type Section } from "../owners.ts";
import { later, now, real } from "../real.ts";
import { currentSection, ownScope } from "../scope.ts";
import { show } from "../show-value.ts";
import { interrupt } from "./waits.ts";

/** What a test, a group and a file each keep here. @internal */
export interface HasLimit {
  /** The limit that test_timeout has set, in milliseconds. */
  limit?: number;
}

/** @internal */
declare module "../../core/records.ts" {
  interface Test extends HasLimit {
    timer?: NodeJS.Timeout;
  }
  interface TestFile extends HasLimit {}
}

/** The limit of an async test that sets none, in milliseconds. */
const DEFAULT_LIMIT = 10_000;
/** setTimeout cannot wait longer than this. */
const LONGEST_TIMER = 2 ** 31 - 1;
/** The milliseconds that a signal may take to reach us on a busy machine. */
const SIGNAL_DELAY = 50;

/** When the process last went on after Ctrl-Z. */
let resumedAt = 0;

/**
 * Whether a debugger is attached or awaited, so that time means nothing. Ask only when a limit has
 * run out: Node's inspector module is slow to load, and a Node may be built without it. @internal
 */
export function isDebugging(): boolean {
  const address = (): string | undefined => process.getBuiltinModule("node:inspector").url();
  return isSet("TAPCHECK_INSPECT") || Boolean(unlessThrown(address));
}

/** For how long a group's or a file's own code may wait while no test runs. @internal */
export function waitingLimit(section: Section): number {
  return Math.max(section.limit ?? 0, DEFAULT_LIMIT);
}

/** After Ctrl-Z, each test gets its whole time again. @internal */
export function restartClocks(): void {
  resumedAt = now();
}

function timeSpent(test: Test): number {
  return now() - Math.max(test.startedAt, resumedAt);
}

/**
 * Calls back after a turn of the loop. After Ctrl-Z, timers fire before SIGCONT is heard, and
 * another thread may be slow to pass that on, so a test that is well overdue waits for it. @internal
 */
export function afterTurn(test: Test, action: () => void): void {
  const overdue = timeSpent(test) - (test.limit ?? DEFAULT_LIMIT);
  if (overdue > SIGNAL_DELAY) real.setTimeout(() => real.setImmediate(action), SIGNAL_DELAY);
  else real.setImmediate(action);
}

/** Stops a test's timer, and if the test waits, starts the one that is to interrupt it. @internal */
export function resetTimer(test: Test): void {
  real.clearTimeout(test.timer);
  test.timer = undefined;
  const { limit = DEFAULT_LIMIT } = test;
  if (limit > LONGEST_TIMER || !test.interrupt) return;
  const running = test.phase === "running";
  const armedAfter = resumedAt;
  const expire = (): void => {
    if (test.timer !== timer || isDebugging()) return;
    const hints = test.limit ? [] : ["test_timeout(ms) sets another limit"];
    if (resumedAt !== armedAfter) resetTimer(test);
    else interrupt(test, `${running ? "test" : "clean-up"} timed out after ${limit} ms`, ...hints);
  };
  const left = Math.max(limit - (running ? timeSpent(test) : 0), 1);
  // It keeps nothing alive, so a promise with nothing behind it is noticed long before the limit.
  const timer = later(() => afterTurn(test, expire), left);
  test.timer = timer;
}

/** Fails a test that has outlasted its limit, which no timer can tell while code runs. @internal */
export function failIfOverran(test: Test): void {
  const { limit } = test;
  if (limit === undefined || timeSpent(test) <= limit || test.abandoned || isDebugging()) return;
  failTest(test, failureAt(`test timed out after ${limit} ms`, test.site));
}

/** Interrupts the groups that have waited too long, as one may beside a server. @internal */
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
    misuse(test_timeout, `test_timeout(${show(milliseconds)}) needs milliseconds`);
    return;
  }
  const test = ownScope()?.test;
  (test ?? currentSection()).limit = milliseconds || Infinity;
  if (test) resetTimer(test);
}
