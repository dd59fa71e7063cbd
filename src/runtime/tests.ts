// The public functions that declare a test, or speak for the running one.
import { exitStatus, note, tell } from "../core/file.ts";
import { currentFile, Result, type Test } from "../core/records.ts";
import { declareTest, failTest, skipTest, wouldRun } from "../core/tests.ts";
import { detail } from "../protocol/failure.ts";
import { loaderServices } from "../protocol/loader.ts";
import { asciiJson } from "../protocol/records.ts";
import { captureStack } from "../system/stack.ts";
import { isPromise } from "../system/value-types.ts";
import { type Api, failWithThrown, isAfterGroup, misuse } from "./failures.ts";
import { abort } from "./guards/exits.ts";
import { noteDeclaration } from "./guards/hangs.ts";
import { failForeignMocks } from "./guards/mocks.ts";
import { ignoreSignals, watchSignals } from "./guards/signals.ts";
import { closeBlock, endBody, finishTest } from "./lifecycle.ts";
import { isForgotten, nameOf } from "./owners.ts";
import { now, real } from "./real.ts";
import {
  currentGroup,
  currentScope,
  currentSection,
  inGroups,
  runAsTest,
  Scope,
  scopes,
  startingGroup,
} from "./scope.ts";
import { formatText } from "./show-value.ts";
import type { Outcome } from "./types.ts";
import { resetTimer } from "./waiting/limits.ts";
import { waitFor } from "./waiting/waits.ts";

/** Makes way for a test or group. If it is not to run, gives what its call is to return. @internal */
export function refusal(api: Api, what: "test" | "group"): boolean | undefined {
  const file = currentFile();
  const scope = scopes.getStore();
  const group = startingGroup.getStore();
  if ((scope && isForgotten(scope.test)) || (group && isForgotten(group))) return false;
  if (scope && scope.test.phase !== "ended" && (scope.test.kind !== "block" || scope.collector)) {
    return misuse(api, `${what} inside a test`, "declare tests one after another");
  }
  if (!file.stopped || file.stopped === "immediate") closeBlock(group ?? file);
  if (file.stopped) return true;
  if (isAfterGroup(api, what)) return false;
  if (file.done && !group) return misuse(api, `${what} after test_done()`);
  noteDeclaration(api);
  return undefined;
}

/** Starts the next test; or, if it is not to run, gives what its call is to return. */
function declare(api: Api, text: string, isAsync = false): Test | boolean {
  const refused = refusal(api, "test");
  if (refused !== undefined) return refused;
  const file = currentFile();
  const description = inGroups(text);
  failForeignMocks(description);
  const loadedFrom = file.declared === 0 && loaderServices()?.startedAt;
  if (loadedFrom) tell(undefined, "loaded", (now() - loadedFrom).toFixed(1));
  if (file.running.size === 0 && !isAsync) ignoreSignals();
  const test = declareTest(api === TEST ? "body" : "block", description);
  if (!test) return true;
  const group = currentGroup();
  test.limit = (group ?? file).limit;
  if (group) {
    test.group = group;
    group.open++;
    if (file.settings.details) tell(test, "groups", asciiJson(group.path));
  }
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
export function TEST(first: unknown, second: unknown, ...args: unknown[]): unknown {
  const bodyFirst = typeof first === "function";
  const body = bodyFirst ? first : second;
  const isAsync =
    typeof body === "function" && Reflect.get(body, Symbol.toStringTag) === "AsyncFunction";
  const test = declare(TEST, formatText((bodyFirst ? second : first) ?? "", args), isAsync);
  if (typeof test === "boolean") return isAsync ? Promise.resolve(test) : test;
  if (isAsync) watchSignals();

  const refuse = (): false => misuse(TEST, "TEST needs a function", 'TEST("name", () => { ... })');
  let returned: unknown;
  try {
    returned = runAsTest(test, typeof body === "function" ? (body as () => unknown) : refuse);
  } catch (error) {
    test.site ??= captureStack(TEST, 1);
    failWithThrown(test, error, "threw ");
  }

  const promise = isPromise(returned) ? returned : undefined;
  // Only now can the site be found, and any of these may yet lead to a failure that names it.
  if (promise || test.result === Result.none || test.limit || test.cleanups?.length) {
    test.site ??= captureStack(TEST, 1);
  }
  if (!promise) {
    endBody(test);
    return test.result !== Result.fail;
  }
  watchSignals();
  return new Promise((resolve) => {
    test.settle = resolve;
    waitFor(test, promise, () => endBody(test));
  });
}

let watchingBlocks = false;

/** Runs at the program's next await: a block that is open then needs its time limit. */
function watchBlocks(): void {
  watchingBlocks = false;
  for (const test of currentFile().running) {
    if (test.kind !== "block" || test.interrupt) continue;
    watchSignals();
    test.interrupt = (failure) => {
      if (failure && test.group?.interrupt) return test.group.interrupt(failure);
      // Outside a group, the rest of a block cannot be skipped, so the program ends with it.
      if (failure) failTest(test, failure);
      abort(`${nameOf(test)} ended the program`, test);
      real.exit(exitStatus());
    };
    resetTimer(test);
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
  currentSection().block = scope;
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
    misuse(test_skip, `test_skip ${when}`);
  }
}

/** Prints a diagnostic: every line of it starts with `# `. */
export function test_msg(format: string, ...args: unknown[]): void {
  const scope = currentScope();
  const text = formatText(format, args);
  // In a custom check the message belongs under the failure, which is not printed yet.
  if (scope?.collector?.open && scope.collector.lines) scope.collector.lines.push(detail("", text));
  else note(scope?.test, text);
}
