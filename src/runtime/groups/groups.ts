// Groups of tests, which share a name, a time limit, mocks and clean-ups.
import { failFile } from "../../core/file.ts";
import { currentFile, Result, type Test } from "../../core/records.ts";
import { failTest } from "../../core/tests.ts";
import { captureStack } from "../../system/stack.ts";
import { isPromise } from "../../system/value-types.ts";
import { failWithThrown, misuse, nameOf } from "../failures.ts";
import { advance, closeBlock, tearDown } from "../file.ts";
import { hasCleanups } from "../fixtures/clean-ups.ts";
import { undoMocks } from "../guards/mocks.ts";
import { locate } from "../location.ts";
import { blocks, scopes } from "../scope.ts";
import { formatText } from "../show-value.ts";
import { refusal } from "../tests.ts";
import { describeThrown } from "../thrown.ts";
import type { GroupOutcome } from "../types.ts";
import { inheritLimit } from "../waiting/limits.ts";
import { abandon, interruptions } from "../waiting/waits.ts";
import { currentGroup, type Group, inGroups, openGroups, runInGroup } from "./sections.ts";

let lastId = 0;

/** Opens a group. `over` is called when its body and its tests are over. */
function openGroup(name: string, over: () => void): Group {
  const file = currentFile();
  const parent = currentGroup();
  const above = parent?.path ?? [];
  const group: Group = {
    kind: "group",
    file,
    parent,
    path: name === "" ? above : [...above, [++lastId, name]],
    description: name === "" ? (parent?.description ?? "") : inGroups(name),
    site: captureStack(test_group, 1),
    open: 1,
    passed: true,
    release(passed) {
      group.passed &&= passed;
      if (--group.open === 0 && openGroups.has(group)) over();
    },
  };
  inheritLimit(group, parent ?? file);
  if (parent) parent.open++;
  openGroups.add(group);
  return group;
}

/** The open TEST_RUN that takes the failure of a body that is cut short. Without one, the file does. */
function failingBlock(group: Group): Test | undefined {
  group.passed = false;
  const test = blocks.get(group)?.test;
  return test?.result === Result.skip ? undefined : test;
}

/** Runs a group's body, and releases the group when that is over. Says whether the body is async. */
function runBody(group: Group, body: () => unknown): boolean {
  let running = true;
  const end = (): void => {
    if (!running) return;
    running = false;
    interruptions.delete(group);
    closeBlock(group);
    group.release(true);
  };
  const fail = (error: unknown): void => {
    if (!running) return;
    const test = failingBlock(group);
    if (test) failWithThrown(test, error, "threw ");
    else failFile(describeThrown(error, `${nameOf(group)} threw `, locate(group.site)));
    end();
  };
  let returned: unknown;
  scopes.enterWith(undefined);
  try {
    returned = runInGroup(group, body);
  } catch (error) {
    fail(error);
  }
  // A TEST_RUN in the body has entered its scope for us too.
  scopes.enterWith(undefined);
  if (!isPromise(returned)) {
    end();
    return false;
  }
  interruptions.set(group, (failure) => {
    const test = failingBlock(group);
    if (failure && test) failTest(test, failure);
    else if (failure) failFile(failure);
    abandon(group);
    const block = blocks.get(group);
    if (block) abandon(block.test);
    end();
  });
  Promise.resolve(returned).then(end, fail);
  return true;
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
  // To call a generator runs none of its code, and its tests would be lost in silence.
  const refused =
    typeof body === "function" && !String(tag).endsWith("GeneratorFunction")
      ? refusal(test_group, "group")
      : misuse(captureStack(test_group), "test_group needs a name and then a function");
  if (refused !== undefined) return tag === "AsyncFunction" ? Promise.resolve(refused) : refused;

  let settle: ((passed: boolean) => void) | undefined;
  let isAsync = false;
  const leave = (cleanedUp: boolean): void => {
    group.passed &&= cleanedUp;
    openGroups.delete(group);
    undoMocks(group);
    group.parent?.release(group.passed);
    settle?.(group.passed);
    advance();
  };
  const group = openGroup(formatText(name ?? "", []), () => {
    if (hasCleanups(group)) tearDown(group, leave);
    else leave(true);
    // Nothing may be waiting for an async clean-up, and the next test must not meet the mocks.
    if (!isAsync) undoMocks(group);
  });
  isAsync = runBody(group, body);
  return openGroups.has(group) ? new Promise((resolve) => (settle = resolve)) : group.passed;
}
