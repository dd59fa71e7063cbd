// Runs what was collected: a suite is a `test_group`, and a test a `TEST` with its hooks in it.
import * as tapcheck from "../index.ts";
import { callFrom } from "./site.ts";
import type { Step, Suite } from "./steps.ts";
import { call, callBeforeAll, cleanUpOf, cleanUpWith, limiter } from "./steps.ts";

const { AsyncResource } = process.getBuiltinModule("node:async_hooks");
const { uptime } = process;

/** What `this.skip()` throws. */
export const SKIPPED = new Error("this.skip() was called where there is nothing to skip");

const named = (hooks: Step[], kind: string): Step[] => hooks.filter(({ name }) => name === kind);
const isSuite = (child: Step): child is Suite => "children" in child;
const hasOnly = (child: Step): boolean =>
  child.only || (isSuite(child) && child.children.some(hasOnly));

/** Runs the `beforeEach` hooks and the body. The other hooks become the test's clean-ups. */
async function runBody(test: Step, { hooks, self }: Suite, onThrow: () => void): Promise<void> {
  const started = uptime();
  const setLimit = limiter();
  const cleanUps: Step[] = [];
  let over = false;
  const finish = (): void => {
    if (!over) cleanUpWith([...cleanUps, ...named(hooks, "afterEach")], self, setLimit, onThrow);
    over = true;
  };
  // A test that times out never comes to the `finally`.
  tapcheck.test_when_finished(finish);
  try {
    for (const step of [...named(hooks, "beforeEach"), test]) {
      if (over) return;
      const spent = Math.floor((uptime() - started) * 1000);
      const run = (): Promise<unknown> => call(step, self, (limit) => setLimit(limit, spent));
      const knownToFail = async (): Promise<void> => void (await run());
      setLimit(step.timeout, spent);
      if (step !== test) cleanUps.push(...cleanUpOf(step, await run()));
      else if (!test.fails) await run();
      else await callFrom(test.site, tapcheck.TEST_TODO, knownToFail);
    }
  } finally {
    finish();
  }
}

async function runTest(test: Step, suite: Suite, setUp: () => Promise<void>): Promise<unknown> {
  const { TEST, TEST_TODO, test_picked, test_skip } = tapcheck;
  const declare = (code: () => unknown): unknown =>
    callFrom(test.site, TEST<unknown>, test.name, code);
  if (test.skip) return declare(() => test_skip());
  if (test.todo || !test.body) return declare(() => TEST_TODO(() => false));
  const [ready] = await Promise.allSettled([test_picked(test.name) && setUp()]);
  return declare(async () => {
    // The skip comes last, since it would excuse an `afterEach` that throws.
    let skips = false;
    tapcheck.test_when_finished(() => skips && test_skip());
    try {
      if (ready.status === "rejected") throw ready.reason;
      await runBody(test, suite, () => (skips = false));
    } catch (error) {
      if (error !== SKIPPED) throw error;
      skips = true;
    }
  });
}

/** Runs a suite in its own group. `setUpOuter` runs the `beforeAll` hooks around it, once. */
export async function runSuite(suite: Suite, setUpOuter = async () => {}): Promise<void> {
  const { hooks, self, children } = suite;
  suite.begun = true;
  for (const hook of hooks) hook.timeout ??= suite.timeout;
  const cleanUps: Step[] = [];
  let started: Promise<void> | undefined;
  // The first test to run may be in an inner group, but the hooks' mocks belong to this one.
  const runBeforeAll = AsyncResource.bind(async () => {
    for (const hook of named(hooks, "beforeAll"))
      cleanUps.push(...cleanUpOf(hook, await callBeforeAll(hook, self)));
  });
  const setUp = (): Promise<void> => setUpOuter().then(() => (started ??= runBeforeAll()));
  if (children.length === 0 && !suite.skip && !suite.todo)
    throw new Error("the suite has no tests");
  const focused = children.some(hasOnly);
  for (const child of children) {
    child.skip ||= suite.skip || (focused && !hasOnly(child));
    child.todo ||= suite.todo;
    child.fails ||= suite.fails;
    child.timeout ??= suite.timeout;
    if (isSuite(child)) {
      child.hooks.unshift(...hooks.filter(({ name }) => name.endsWith("Each")));
      await callFrom(child.site, tapcheck.test_group, child.name, () => runSuite(child, setUp));
    } else await runTest(child, suite, setUp);
  }
  if (started) cleanUpWith([...cleanUps, ...named(hooks, "afterAll")], self);
}
