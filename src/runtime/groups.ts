// Groups of tests, which share a name, a time limit, mocks and clean-ups.
import { failFile } from "../core/file.ts";
import { currentFile, Result, type Test } from "../core/records.ts";
import { attempt } from "../system/attempt.ts";
import { captureStack } from "../system/stack.ts";
import { isPromise } from "../system/value-types.ts";
import { describeThrown, failTestOrFile, failWithThrown, misuse } from "./failures.ts";
import { closeBlock, release } from "./lifecycle.ts";
import { type Group, nameOf, openGroups } from "./owners.ts";
import { currentGroup, currentSection, inGroups, scopes, startingGroup } from "./scope.ts";
import { formatText } from "./show-value.ts";
import { refusal } from "./tests.ts";
import type { GroupOutcome } from "./types.ts";

let lastId = 0;

function openGroup(name: string): Group {
  const parent = currentGroup();
  const above = parent?.path ?? [];
  const group: Group = {
    kind: "group",
    file: currentFile(),
    parent,
    path: name === "" ? above : [...above, [++lastId, name]],
    description: name === "" ? (parent?.description ?? "") : inGroups(name),
    site: captureStack(test_group, 1),
    limit: currentSection().limit,
    open: 1,
    passed: true,
  };
  if (parent) parent.open++;
  openGroups.add(group);
  return group;
}

/** The open TEST_RUN that takes the failure of a body that is cut short. Without one, the file does. */
function failingBlock(group: Group): Test | undefined {
  group.passed = false;
  const test = group.block?.test;
  return test?.result === Result.skip ? undefined : test;
}

function endBodyOf(group: Group): void {
  group.interrupt = undefined;
  closeBlock(group);
  release(group, true);
}

function failBodyOf(group: Group, error: unknown): void {
  const test = failingBlock(group);
  if (test) failWithThrown(test, error, "threw ");
  else failFile(describeThrown(error, `${nameOf(group)} threw `, group.site));
  endBodyOf(group);
}

function awaitBodyOf(group: Group, promise: PromiseLike<unknown>): void {
  group.isAsync = true;
  group.interrupt = (failure) => {
    if (failure) failTestOrFile(failingBlock(group), failure);
    group.abandoned = true;
    if (group.block) group.block.test.abandoned = true;
    endBodyOf(group);
  };
  Promise.resolve(promise).then(
    () => group.abandoned || endBodyOf(group),
    (error) => group.abandoned || failBodyOf(group, error),
  );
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
      : misuse(test_group, "test_group needs a name and then a function");
  if (refused !== undefined) return tag === "AsyncFunction" ? Promise.resolve(refused) : refused;
  const group = openGroup(formatText(name ?? "", []));
  scopes.enterWith(undefined);
  const ending = attempt(() => startingGroup.run(group, body));
  // A TEST_RUN in the body has entered its scope for us too.
  scopes.enterWith(undefined);
  if (ending.threw) failBodyOf(group, ending.error);
  else if (isPromise(ending.value)) awaitBodyOf(group, ending.value);
  else endBodyOf(group);
  return openGroups.has(group) ? new Promise((resolve) => (group.settle = resolve)) : group.passed;
}
