// Groups of tests, which share a name, a time limit, mocks and clean-ups.

import type { Failure } from "../protocol/failure.ts";
import { captureStack } from "../system/stack.ts";
import { isPromise } from "../system/value-types.ts";
import { isDebugging } from "./debugging.ts";
import { failFile, failTest, misuse, nameOf } from "./failures.ts";
import { advance, closeBlock, tearDown } from "./file.ts";
import { DEFAULT_LIMIT, failWithThrown, interruptStalled } from "./lifecycle.ts";
import { locate } from "./location.ts";
import { later } from "./real.ts";
import { formatText } from "./show-value.ts";
import { currentGroup, type Group, Result, state } from "./state.ts";
import { describe, mayDeclare } from "./tests.ts";
import { describeThrown } from "./thrown.ts";
import type { GroupOutcome } from "./types.ts";

/** How often a waiting group is looked at, in milliseconds. */
const POLL = 1000;

/** Opens a group. `ended` is called when its body, its tests and its clean-ups are all over. */
function openGroup(name: string, ended: () => void): Group {
  const { file } = state;
  const parent = currentGroup();
  const leave = (): void => {
    file.groups.delete(group);
    group.unpatch?.();
    parent?.release(group.passed);
    ended();
    advance();
  };
  const group: Group = {
    kind: "group",
    file,
    parent,
    description: name === "" ? (parent?.description ?? "") : describe(name),
    site: captureStack(test_group, 1),
    block: undefined,
    limit: (parent ?? file).limit,
    cleanups: [],
    open: 1,
    passed: true,
    abandoned: false,
    awaited: false,
    interrupt: undefined,
    unpatch: undefined,
    release(passed) {
      group.passed &&= passed;
      if (--group.open > 0 || !file.groups.has(group)) return;
      if (group.cleanups.length > 0) tearDown(group, leave);
      else leave();
      // Nothing may be waiting for an async clean-up, and the next test must not meet the mocks.
      if (!group.awaited) group.unpatch?.();
    },
  };
  if (parent) parent.open++;
  file.groups.add(group);
  return group;
}

/** The body was cut short. That fails its open TEST_RUN, or else the file. */
function failBody(group: Group, failure: Failure): void {
  const test = group.block?.test;
  if (test && test.result !== Result.skip) failTest(test, failure);
  else failFile(failure);
  group.passed = false;
}

function failBodyWithThrown(group: Group, error: unknown): void {
  const test = group.block?.test;
  if (test && test.result !== Result.skip) failWithThrown(test, error, "threw ");
  else failBody(group, describeThrown(error, `${nameOf(group)} threw `, locate(group.site)));
}

/** Interrupts a body that waits too long while no test runs, as one may beside an open server. */
function limitWaiting(group: Group, seen?: number, waited = 0): void {
  if (!group.interrupt) return;
  const { declared, first } = group.file;
  const limit = Math.max(group.limit ?? 0, DEFAULT_LIMIT);
  if (waited >= limit && !isDebugging()) {
    const hint = "   hint: test_timeout(ms) sets a longer limit";
    interruptStalled(group, `${nameOf(group)} timed out after ${limit} ms`, hint);
    return;
  }
  const busy = first || group.open > 1;
  const next = busy || declared !== seen ? 0 : waited + POLL;
  later(() => limitWaiting(group, busy ? -1 : declared, next), POLL);
}

/**
 * Runs `body` now, and puts `name` before the descriptions of the tests that it declares. Its time
 * limit, mocks and clean-ups end with its last test. Returns whether all passed, or a promise of
 * that if anything in it is async.
 *
 *     test_group("parser", () => { TEST("reads a number", () => check_eq(parse("1"), 1)); });
 */
export function test_group<Returned>(name: string, body: () => Returned): GroupOutcome<Returned>;
export function test_group(name: string, body: () => unknown): boolean | Promise<boolean> {
  const tag = Reflect.get(Object(body), Symbol.toStringTag);
  const isAsync = tag === "AsyncFunction";
  // To call a generator runs none of its code, and its tests would be lost in silence.
  const allowed =
    typeof body === "function" && !String(tag).endsWith("GeneratorFunction")
      ? mayDeclare(test_group)
      : misuse(captureStack(test_group), "test_group needs a name and then a function");
  if (allowed !== undefined) return isAsync ? Promise.resolve(allowed) : allowed;

  let settle: ((passed: boolean) => void) | undefined;
  const group = openGroup(formatText(name ?? "", []), () => settle?.(group.passed));
  let running = true;
  const endBody = (): void => {
    if (!running) return;
    running = false;
    group.interrupt = undefined;
    closeBlock(group);
    group.release(true);
  };
  const fail = (error: unknown): void => {
    if (running) failBodyWithThrown(group, error);
    endBody();
  };

  state.groups ??= new (process.getBuiltinModule("node:async_hooks").AsyncLocalStorage)();
  let returned: unknown;
  state.scopes.enterWith(undefined);
  try {
    returned = state.groups.run(group, body);
  } catch (error) {
    fail(error);
  }
  // A TEST_RUN in the body has entered its scope for us too.
  state.scopes.enterWith(undefined);
  if (isPromise(returned)) {
    group.awaited = true;
    group.interrupt = (failure) => {
      failBody(group, failure);
      group.abandoned = true;
      if (group.block) group.block.test.abandoned = true;
      endBody();
    };
    limitWaiting(group, group.file.declared, POLL);
    Promise.resolve(returned).then(endBody, fail);
  } else {
    endBody();
  }
  if (!group.file.groups.has(group)) return group.passed;
  return new Promise((resolve) => (settle = resolve));
}
