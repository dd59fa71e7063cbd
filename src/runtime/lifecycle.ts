// One test from start to end: its body, time limit, clean-ups and result.

import type { Failure } from "../protocol/failure.ts";
import { REPORTED } from "../protocol/reported.ts";
import { attempt } from "../system/attempt.ts";
import { readSource } from "../system/source-maps.ts";
import { isPromise } from "../system/value-types.ts";
import { isDebugging } from "./debugging.ts";
import { failFile, failTest, failureAt } from "./failures.ts";
import { locate, positionOf } from "./location.ts";
import { enqueue, flush } from "./output.ts";
import { currentGroup, type Group, now, Result, raise, Scope, state, type Test } from "./state.ts";
import { describeThrown } from "./thrown.ts";

/** The limit of an async test that sets none, in milliseconds. */
export const DEFAULT_LIMIT = 10_000;
/** setTimeout cannot wait longer than this. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Starts a test and gives it its place in the output. */
export function startTest(kind: Test["kind"], number: number, description: string): Test {
  const { file } = state;
  const group = kind === "teardown" ? undefined : currentGroup();
  if (group) group.open++;
  const test: Test = {
    file,
    group,
    number,
    description,
    kind,
    phase: "running",
    result: Result.none,
    site: undefined,
    startedAt: now(),
    endedAt: 0,
    limit: (group ?? file).limit,
    timer: undefined,
    interrupt: undefined,
    abandoned: false,
    returned: false,
    misused: false,
    settle: undefined,
    cleanups: undefined,
    unpatch: undefined,
    pending: undefined,
    held: "",
    trailing: "",
    diagnostics: "",
    next: undefined,
  };
  enqueue(test);
  return test;
}

/** Calls user code so that its checks go to `test`. Stack traces are cut at this function's name. */
export function runAsTest(test: Test, code: () => unknown): unknown {
  return state.scopes.run(new Scope(test), code);
}

/** Describes what a test threw, unless `as_checks` has failed the test with it already. */
export function failureFrom(test: Test, value: unknown, lead: string): Failure | undefined {
  const mark = attempt(() => Reflect.get(Object(value), REPORTED));
  if (test.result === Result.fail && !mark.threw && mark.value === test) return undefined;
  return describeThrown(value, lead, test.site && locate(test.site));
}

/** Fails a test with what its code threw. */
export function failWithThrown(test: Test, value: unknown, lead: string): void {
  const failure = failureFrom(test, value, lead);
  if (failure) failTest(test, failure);
}

/** Gives up on a test or group that waits in vain. */
export function interruptStalled(test: Test | Group, headline: string, ...hints: string[]): void {
  if ("clock" in Object(globalThis.setTimeout)) {
    hints.push("   hint: the fake clock fires timers only when it is ticked");
  }
  test.interrupt?.(failureAt(headline, test.site, ...hints));
}

/** For how many milliseconds a test has run. Ctrl-Z starts the count again. */
function timeSpent(test: Test): number {
  return now() - Math.max(test.startedAt, state.resumedAt ?? 0);
}

/** Starts the timer that interrupts a waiting test, or restarts it for a new limit. */
export function armTimer(test: Test): void {
  state.real.clearTimeout(test.timer);
  const limit = test.limit ?? DEFAULT_LIMIT;
  if (limit > LONGEST_TIMER || !test.interrupt) return;
  const running = test.phase === "running";
  const { resumedAt } = state;
  const expire = (): void => {
    if (test.timer !== timer || isDebugging()) return;
    const hints = test.limit === undefined ? ["   hint: test_timeout(ms) sets another limit"] : [];
    const headline = `${running ? "test" : "clean-up"} timed out after ${limit} ms`;
    if (state.resumedAt !== resumedAt) armTimer(test);
    else interruptStalled(test, headline, ...hints);
  };
  const left = Math.max(limit - (running ? timeSpent(test) : 0), 1);
  // Unreferenced, so that a promise with nothing behind it is noticed long before the limit.
  // After Ctrl-Z an overdue timer fires before the signal comes, so it waits for a turn of the loop.
  const timer = state.real.setTimeout(() => state.real.setImmediate(expire), left);
  test.timer = timer;
  timer.unref?.();
}

function stopWaiting(test: Test): void {
  test.interrupt = undefined;
  if (test.timer) state.real.clearTimeout(test.timer);
}

/** Calls `next` once, when the promise has settled or the test is interrupted. */
export function waitFor(test: Test, promise: PromiseLike<unknown>, next: () => void): void {
  let waiting = true;
  const proceed = (): void => {
    if (!waiting || test.phase === "ended") return;
    waiting = false;
    stopWaiting(test);
    next();
  };
  test.interrupt = (failure) => {
    if (failure) failTest(test, failure);
    test.abandoned = true;
    proceed();
  };
  armTimer(test);
  // A turn of the event loop lets Node report the test's unhandled rejections while it can fail.
  const settled = (): void => {
    test.returned = true;
    state.real.setImmediate(proceed);
  };
  Promise.resolve(promise).then(settled, (error: unknown) => {
    if (waiting && test.phase !== "ended") {
      failWithThrown(test, error, test.phase === "running" ? "threw " : "clean-up threw ");
    }
    settled();
  });
}

/** Whether `endBody` will have something to say about where the test was declared. */
export function needsSite(test: Test): boolean {
  return test.result === Result.none || test.limit !== undefined || test.cleanups !== undefined;
}

function failUnawaited(test: Test): void {
  for (const call of test.pending ?? []) {
    failTest(
      test,
      failureAt(
        "BUG: async check was not awaited",
        call,
        "   hint: put await before it, in an async test",
      ),
    );
  }
  test.pending = undefined;
}

/** The test's own code is over: runs its clean-ups, prints it, and then calls `ended`. */
export function endBody(test: Test, ended: () => void): void {
  if (test.phase !== "running") return;
  stopWaiting(test);
  const overran = test.limit !== undefined && timeSpent(test) > test.limit;
  if (overran && !test.abandoned && !isDebugging()) {
    failTest(test, failureAt(`test timed out after ${test.limit} ms`, test.site));
  }
  if (!test.abandoned) failUnawaited(test);
  test.phase = "cleaning";
  runCleanups(test, () => {
    if (!test.abandoned) failUnawaited(test);
    endTest(test);
    ended();
  });
  // Nothing waits for this test, so the next one must not meet its mocks.
  if (!test.settle) test.unpatch?.();
}

/** Runs a test's clean-ups, newest first and each after the last has settled, then `next`. */
export function runCleanups(test: Test, next: () => void): void {
  for (let cleanup = test.cleanups?.pop(); cleanup; cleanup = test.cleanups?.pop()) {
    try {
      const returned = runAsTest(test, cleanup);
      if (isPromise(returned)) {
        waitFor(test, returned, () => runCleanups(test, next));
        return;
      }
    } catch (error) {
      failWithThrown(test, error, "clean-up threw ");
    }
  }
  next();
}

function failWithoutChecks(test: Test): void {
  const file = positionOf(test.site?.[0])?.file;
  const asserts = /\b(assert|expect|should)\s*[.(]|["'](node:)?(assert|chai|expect)\b/;
  const hints = asserts.test((file && readSource(file)) || "")
    ? ["   hint: another library's assertions count once it is wrapped: as_checks(assert)"]
    : [];
  failTest(test, failureAt("BUG: test has no checks", test.site, ...hints));
}

/** Fixes the test's result and prints it when its turn comes. */
export function endTest(test: Test): void {
  const { file } = test;
  stopWaiting(test);
  test.unpatch?.();
  if (test.kind === "teardown" || file.stopped === "bail") raise(test, Result.pass);
  if (test.result === Result.none) failWithoutChecks(test);
  if (test.misused) test.result = Result.fail;
  test.phase = "ended";
  if (file.settings.details) test.endedAt = now();
  const failed = test.result === Result.fail;
  if (failed) {
    file.failed = true;
    if (file.settings.immediate) file.stopped ??= "immediate";
  }
  flush();
  if (failed && test.kind === "teardown")
    failFile({ message: `a clean-up of ${test.description} failed` });
  test.group?.release(!failed);
  test.settle?.(!failed);
}

/** Runs what it can of the clean-ups of a program that is exiting, and so cannot wait. */
export function cleanUpNow(cleanups: Test["cleanups"], test?: Test): void {
  for (let cleanup = cleanups?.pop(); cleanup; cleanup = cleanups?.pop()) {
    try {
      if (test) runAsTest(test, cleanup);
      else cleanup();
    } catch (error) {
      const failure = describeThrown(error, "clean-up threw ");
      if (test) failTest(test, failure);
      else failFile(failure);
    }
  }
}
