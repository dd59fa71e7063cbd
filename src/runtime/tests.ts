// The public functions that declare a test, or speak for the running one.
import { exitStatus, note, tell } from "../core/file.ts";
import { currentFile, Result, type Test } from "../core/records.ts";
import { declareTest, failTest, skipTest, wouldRun } from "../core/tests.ts";
import { loaderServices } from "../protocol/loader.ts";
import { captureStack } from "../system/stack.ts";
import { isPromise } from "../system/value-types.ts";
import { type Api, failWithThrown, isAfterGroup, isForgotten, misuse, nameOf } from "./failures.ts";
import { advance, closeBlock } from "./file.ts";
import { hasCleanups } from "./fixtures/clean-ups.ts";
import { groupOf, joinGroup } from "./groups/members.ts";
import { currentGroup, currentSection, inGroups, startingGroup } from "./groups/sections.ts";
import { abort } from "./guards/exits.ts";
import { noteDeclaration } from "./guards/hangs.ts";
import { failForeignMocks } from "./guards/mocks.ts";
import { ignoreSignals, watchSignals } from "./guards/signals.ts";
import { endBody, finishTest } from "./lifecycle.ts";
import { now, real } from "./real.ts";
import { blocks, currentScope, runAsTest, Scope, scopes } from "./scope.ts";
import { formatText } from "./show-value.ts";
import type { Outcome } from "./types.ts";
import { armTimer, inheritLimit, limits } from "./waiting/limits.ts";
import { interruptions, isAbandoned, verdicts, waitFor } from "./waiting/waits.ts";

/**
 * Makes way for a test or a group. If it is not to run, gives what its call is to return.
 * @internal
 */
export function refusal(api: Api, what: "test" | "group"): boolean | undefined {
  const file = currentFile();
  const scope = scopes.getStore();
  const group = startingGroup();
  if (scope && isForgotten(scope.test)) return false;
  if (group && (isAbandoned(group) || group.file !== file)) return false;
  if (scope && scope.test.phase !== "ended" && (scope.test.kind !== "block" || scope.collector)) {
    return misuse(captureStack(api), `${what} inside a test`, "declare tests one after another");
  }
  if (!file.stopped || file.stopped === "immediate") closeBlock(group ?? file);
  if (file.stopped) return true;
  if (isAfterGroup(api, what)) return false;
  if (file.done && !group) return misuse(captureStack(api), `${what} after test_done()`);
  noteDeclaration(api);
  return undefined;
}

/** Tells the command how long the file took to reach its first test. */
function tellLoadTime(): void {
  const startedAt = loaderServices()?.startedAt;
  if (startedAt) tell(undefined, "loaded", (now() - startedAt).toFixed(1));
}

/** Starts the next test; or, if it is not to run, gives what its call is to return. */
function declare(api: Api, text: string, isAsync = false): Test | boolean {
  const refused = refusal(api, "test");
  if (refused !== undefined) return refused;
  const file = currentFile();
  const description = inGroups(text);
  failForeignMocks(description);
  if (file.declared === 0) tellLoadTime();
  if (file.running.size === 0 && !isAsync) ignoreSignals();
  const test = declareTest(api === TEST ? "body" : "block", description);
  if (!test) return true;
  const group = currentGroup();
  if (group) joinGroup(test, group);
  inheritLimit(test, group ?? file);
  if (api === TEST_RUN || file.settings.details) test.site = captureStack(api, 1);
  return test.result === Result.skip ? finishTest(test) : test;
}

/**
 * Runs `body` now as a test, and returns false if it failed. Only checks count, not what `body`
 * returns. With an async body the answer is a promise: await it, or the next test overlaps.
 *
 *     TEST(() => check_str(slug("A b"), "a-b"), "joins %d words", 2);
 */
export function TEST<Returned>(
  body: () => Returned,
  description: string,
  ...args: unknown[]
): Outcome<Returned>;
/**
 * Runs `body` now as a test, and returns false if it failed. Only checks count, not what `body`
 * returns. With an async body the answer is a promise: await it, or the next test overlaps.
 *
 *     await TEST("reads a file", async () => check_str(await title(), "notes"));
 */
export function TEST<Returned>(description: string, body: () => Returned): Outcome<Returned>;
export function TEST(
  first: unknown,
  second: unknown,
  ...args: unknown[]
): boolean | Promise<boolean> {
  const bodyFirst = typeof first === "function";
  const body = bodyFirst ? first : second;
  const isAsync =
    typeof body === "function" && Reflect.get(body, Symbol.toStringTag) === "AsyncFunction";
  const test = declare(TEST, formatText((bodyFirst ? second : first) ?? "", args), isAsync);
  if (typeof test === "boolean") return isAsync ? Promise.resolve(test) : test;
  if (isAsync) watchSignals();

  let returned: unknown;
  try {
    if (typeof body === "function") returned = runAsTest(test, body as () => unknown);
    else {
      const stack = captureStack(TEST);
      runAsTest(test, () => misuse(stack, "TEST needs a function", 'TEST("name", () => { ... })'));
    }
  } catch (error) {
    test.site ??= captureStack(TEST, 1);
    failWithThrown(test, error, "threw ");
  }

  const promise = isPromise(returned) ? returned : undefined;
  // Only now can the site be found, and any of these may yet lead to a failure that names it.
  if (promise || test.result === Result.none || limits.has(test) || hasCleanups(test)) {
    test.site ??= captureStack(TEST, 1);
  }
  if (!promise) {
    endBody(test, advance);
    return test.result !== Result.fail;
  }
  watchSignals();
  return new Promise((resolve) => {
    verdicts.set(test, resolve);
    waitFor(test, promise, () => endBody(test, advance));
  });
}

let watchingBlocks = false;

/** Runs at the program's next await: a block that is open then needs its time limit. */
function watchBlocks(): void {
  watchingBlocks = false;
  for (const { test } of blocks.values()) {
    if (interruptions.has(test)) continue;
    watchSignals();
    interruptions.set(test, (failure) => {
      const group = groupOf(test);
      const interruptGroup = failure && group && interruptions.get(group);
      if (interruptGroup) return interruptGroup(failure);
      // Outside a group, the rest of a block cannot be skipped, so the program ends with it.
      if (failure) failTest(test, failure);
      abort(`${nameOf(test)} ended the program`, test);
      real.exit(exitStatus());
    });
    armTimer(test);
  }
}

/**
 * Starts a test that lasts until the next test, the end of its group or `test_done()`. Returns
 * false when its block must not run.
 *
 *     if (TEST_RUN("starts empty")) { check_int(queue.size, "==", 0); }
 */
export function TEST_RUN(description: string, ...args: unknown[]): boolean {
  const test = declare(TEST_RUN, formatText(description ?? "", args));
  if (typeof test === "boolean") return false;
  const scope = new Scope(test);
  blocks.set(currentSection(), scope);
  scopes.enterWith(scope);
  if (!watchingBlocks) Promise.resolve().then(watchBlocks);
  watchingBlocks = true;
  const takesBody =
    typeof description === "function" ||
    (typeof args[0] === "function" && !description.includes("%"));
  if (takesBody) {
    const hint = "use TEST, or if (TEST_RUN(name)) { ... }";
    misuse(test.site ?? [], "TEST_RUN does not call a function", hint);
  }
  return true;
}

/** Whether the next test would run if it had this description. Ask before a costly set-up. */
export function test_picked(description: string): boolean {
  return wouldRun(inGroups(description));
}

/** Makes the current test a skip, even if it has failed. The body goes on; its checks do not count. */
export function test_skip(reason?: string, ...args: unknown[]): void {
  const test = currentScope()?.test;
  if (test && test.phase !== "ended") {
    skipTest(test, reason === undefined ? undefined : formatText(reason, args));
  } else if (!currentFile().stopped) {
    const when = test ? `after ${nameOf(test)} ended` : "outside of test";
    misuse(captureStack(test_skip), `test_skip ${when}`);
  }
}

/** Prints a diagnostic: every line of it starts with `# `. */
export function test_msg(format: string, ...args: unknown[]): void {
  const scope = currentScope();
  const text = formatText(format, args);
  // In a custom check the message belongs under the failure, which is not printed yet.
  if (scope?.collector?.open && scope.collector.lines) scope.collector.lines.push(text);
  else note(scope?.test, text);
}
