// Calls hooks and the bodies of tests, each within its time limit.
import { test_group, test_timeout, test_when_finished } from "../index.ts";
import { callFrom, type Site } from "./site.ts";
import type { Body, Context, Done, Options } from "./types.ts";

const { AsyncLocalStorage } = process.getBuiltinModule("node:async_hooks");
const { setTimeout, clearTimeout } = process.getBuiltinModule("node:timers");

/** A test, or a hook, whose name is its kind. */
export type Step = Options & { name: string; site: Site; body?: Body };
/** A suite, with all that its body declared. Once it has begun, it takes no more. */
export type Suite = Step & { self: Context; hooks: Step[]; children: Step[]; begun?: boolean };
type SetLimit = (milliseconds: number | undefined, spent?: number) => unknown;

/** Whose code is running: the body of `suite`, or else a test or a hook. */
export const place = new AsyncLocalStorage<{ suite?: Suite; setLimit: SetLimit }>();

/** Calls a step and waits for it, and for `done` if it takes that. */
export async function call({ body }: Step, self: Context, setLimit: SetLimit): Promise<unknown> {
  let done: Done | undefined;
  const called = new Promise<void>((resolve, reject) => {
    if (!body?.length) return resolve();
    let calls = 0;
    done = (error) => {
      if (calls++ > 0) throw new Error("done() was called twice", { cause: error });
      return error ? reject(error) : resolve();
    };
  });
  const run = async (): Promise<unknown> => body?.call(self, done as Done);
  return (await Promise.all([place.run({ setLimit }, run), called]))[0];
}

/** The clean-up that a hook returned, if any. A stub or a spy is a function too, but is none. */
export function cleanUpOf(hook: Step, returned: unknown): Step[] {
  const isCleanUp =
    typeof returned === "function" &&
    !["restore", "mockRestore", "callCount"].some((key) => key in returned);
  return isCleanUp ? [{ ...hook, body: () => returned() }] : [];
}

/** Sets the running test's limit for one step after another. It leaves alone a test that has none. */
export function limiter(): SetLimit {
  let changed = false;
  return (limit, spent = 0) => {
    changed ||= limit !== undefined;
    if (changed) test_timeout(limit === 0 ? 0 : spent + (limit ?? 10_000));
  };
}

/** Makes the steps the newest clean-ups, so the last runs first. */
export function cleanUpWith(
  steps: Step[],
  self: Context,
  setLimit = limiter(),
  onThrow = () => {},
): void {
  for (const step of steps) {
    test_when_finished(() => {
      setLimit(step.timeout);
      return call(step, self, setLimit).catch((error) => {
        onThrow();
        throw error;
      });
    });
  }
}

/** No test is running, so the hook has the limit of a group that waits, unless it has its own. */
export async function callBeforeAll(hook: Step, self: Context): Promise<unknown> {
  let limit = hook.timeout;
  let timer: NodeJS.Timeout | undefined;
  const inTime = new Promise((resolve, reject) => {
    call(hook, self, (milliseconds) => (limit = milliseconds)).then(resolve, reject);
    if (!limit || limit >= 2 ** 31 || process.getBuiltinModule("node:inspector").url()) return;
    timer = setTimeout(reject, limit, new Error(`beforeAll timed out after ${limit} ms`));
  });
  const ended = await callFrom(hook.site, test_group, "beforeAll", () => {
    if (limit !== undefined) test_timeout(0);
    return Promise.allSettled([inTime]);
  });
  clearTimeout(timer);
  return ended ? inTime : Promise.reject(new Error("beforeAll did not finish"));
}
