// Declaring tests.

import { loaderServices } from "../protocol/loader.ts";
import { parseSelector, type Selector } from "../protocol/selector.ts";
import { captureStack } from "../system/stack.ts";
import { isPromise } from "../system/value-types.ts";
import {
  failFile,
  failTest,
  isAfterGroup,
  isForgotten,
  misuse,
  nameOf,
  requireTest,
} from "./failures.ts";
import { abort, advance, closeBlock, status, test_bail } from "./file.ts";
import { MAX_DESCRIPTIONS } from "./hung-main.ts";
import {
  armTimer,
  endBody,
  endTest,
  failWithThrown,
  needsSite,
  runAsTest,
  startTest,
  waitFor,
} from "./lifecycle.ts";
import { locate } from "./location.ts";
import { emit, note, record } from "./output.ts";
import { ignoreSignals, watchSignals } from "./process.ts";
import { formatText, show } from "./show-value.ts";
import {
  currentGroup,
  currentScope,
  currentSection,
  now,
  Result,
  raise,
  Scope,
  state,
  type Test,
} from "./state.ts";
import type { Outcome } from "./types.ts";

let selector: Selector | undefined;

function isSelected(number: number, description: string): boolean {
  const { file } = state;
  const { settings } = file;
  if (settings.selector !== undefined) {
    selector ??= parseSelector(settings.selector);
    if (!selector(number, description)) return false;
    if (file.picked++ === 0) emit(undefined, record("picked"));
  }
  return !settings.skipped.includes(number);
}

/** Mocks are global, so no test may start while those of another test or group are in place. */
function failPatching(): void {
  const around = new Set<unknown>();
  for (let group = currentGroup(); group; group = group.parent) around.add(group);
  for (const owner of state.file.patching) {
    if (around.has(owner)) continue;
    const message = `BUG: ${nameOf(owner)} has mocks in place while the next test starts`;
    const hints = [`await the ${owner.kind === "group" ? "group" : "test"} that installs them`];
    if (owner.kind === "group") failFile({ message, hints, place: locate(owner.site) });
    else failTest(owner, { message, hints });
    owner.unpatch?.();
  }
}

/** A description, after the names of the groups that the running code is in. */
export function describe(text: string): string {
  const name = currentGroup()?.description;
  return name ? `${name} > ${text}` : text;
}

/** Makes way for a test or a group. If it is not to run, gives what its call is to return. */
export function mayDeclare(api: (...args: never[]) => unknown): boolean | undefined {
  const { file } = state;
  const what = api === TEST || api === TEST_RUN ? "test" : "group";
  const scope = state.scopes.getStore();
  const group = state.groups?.getStore();
  if ((scope && isForgotten(scope.test)) || (group && (group.abandoned || group.file !== file)))
    return false;
  if (scope && scope.test.phase !== "ended" && (scope.test.kind !== "block" || scope.collector)) {
    return misuse(captureStack(api), `${what} inside a test`, "declare tests one after another");
  }
  if (!file.stopped || file.stopped === "immediate") closeBlock();
  if (file.stopped) return true;
  if (isAfterGroup(api, what)) return false;
  return file.done && !group ? misuse(captureStack(api), `${what} after test_done()`) : undefined;
}

/** Tells the command how long the file took to reach its first test. */
function recordLoadTime(): void {
  const loader = loaderServices();
  if (loader?.startedAt) emit(undefined, record("loaded", (now() - loader.startedAt).toFixed(1)));
}

/** Starts the next test; or, if it is not to run, gives what its call is to return. */
function declare(
  api: typeof TEST | typeof TEST_RUN,
  text: string,
  isAsync = false,
): Test | boolean {
  const { file } = state;
  const refusal = mayDeclare(api);
  if (refusal !== undefined) return refusal;
  if (file.descriptions.size < MAX_DESCRIPTIONS) file.descriptions.add(text);
  const description = describe(text);
  let selected: boolean;
  try {
    selected = isSelected(file.declared + 1, description);
  } catch (error) {
    test_bail(`bad selector ${show(file.settings.selector)}: ${(error as Error).message}`);
    return true;
  }
  if (selected && file.patching.size > 0) failPatching();
  if (file.declared === 0) recordLoadTime();
  if (!file.first && !isAsync) ignoreSignals();
  const test = startTest(api === TEST ? "body" : "block", ++file.declared, description);
  if (api === TEST_RUN || file.settings.details) test.site = captureStack(api, 1);
  for (const observer of state.observers.values()) observer.declared(test);
  if (selected) return test;
  raise(test, Result.skip);
  endTest(test);
  return true;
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
  if (promise || needsSite(test)) test.site ??= captureStack(TEST, 1);
  if (!promise) {
    endBody(test, advance);
    return test.result !== Result.fail;
  }
  watchSignals();
  return new Promise((resolve) => {
    test.settle = resolve;
    waitFor(test, promise, () => endBody(test, advance));
  });
}

let watchingBlock = false;

/** Runs at the program's next await: a block that is open then needs its time limit. */
function watchBlock(): void {
  watchingBlock = false;
  for (const { block } of [state.file, ...state.file.groups]) {
    const test = block?.test;
    if (!test || test.interrupt) continue;
    watchSignals();
    test.interrupt = (failure) => {
      if (failure && test.group?.interrupt) return test.group.interrupt(failure);
      // Outside a group, the rest of a block cannot be skipped, so the program ends with it.
      if (failure) failTest(test, failure);
      abort(`${nameOf(test)} ended the program`, test);
      state.real.exit(status());
    };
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
  currentSection().block = scope;
  state.scopes.enterWith(scope);
  if (!watchingBlock) Promise.resolve().then(watchBlock);
  watchingBlock = true;
  const takesBody =
    typeof description === "function" ||
    (typeof args[0] === "function" && !description.includes("%"));
  if (takesBody)
    misuse(
      test.site ?? [],
      "TEST_RUN does not call a function",
      "use TEST, or if (TEST_RUN(name)) { ... }",
    );
  return true;
}

/** Makes the current test a skip, even if it has failed. The body goes on; its checks do not count. */
export function test_skip(reason?: string, ...args: unknown[]): void {
  const test = requireTest(test_skip, "test_skip");
  if (!test) return;
  if (reason !== undefined) note(test, `skipping test - ${formatText(reason, args)}`);
  raise(test, Result.skip);
}

/** Prints a diagnostic: every line of it starts with `# `. */
export function test_msg(format: string, ...args: unknown[]): void {
  const scope = currentScope();
  const text = formatText(format, args);
  // In a custom check the message belongs under the failure, which is not printed yet.
  if (scope?.collector?.open && scope.collector.lines) scope.collector.lines.push(text);
  else note(scope?.test, text);
}

/** Whether the next test would run if it had this description. Ask before a costly set-up. */
export function test_picked(description: string): boolean {
  const { settings, declared, stopped } = state.file;
  if (stopped || settings.skipped.includes(declared + 1)) return false;
  try {
    return (
      settings.selector === undefined ||
      parseSelector(settings.selector)(declared + 1, describe(description))
    );
  } catch {
    return false;
  }
}
