// Collects suites, tests and hooks, and has them run once the file has loaded.
import { test_group, test_timeout, test_when_finished } from "../index.ts";
import { expand } from "./each.ts";
import { runSuite, SKIPPED } from "./run.ts";
import { callFrom, type Site, siteOf } from "./site.ts";
import { place, type Step, type Suite } from "./steps.ts";
import { type Body, type Context, type Declarer, MARKS, type Options } from "./types.ts";

const { AsyncResource } = process.getBuiltinModule("node:async_hooks");

/** What every `this` inherits. mocha's suites also call `slow`, which only affects its report. */
const CONTEXT: Context = {
  timeout: (milliseconds) => void place.getStore()?.setLimit(milliseconds),
  slow() {},
  skip() {
    throw SKIPPED;
  },
};
const topHooks = new Set<Step>();
/** The file's top level. What is declared after its tests have begun goes into a new one. */
let top: (Suite & { waits: Map<unknown, () => unknown>; ended?: unknown }) | undefined;

/** Its open group keeps the file from passing, however the program ends, until the tests have run. */
function openTop(site: Site): NonNullable<typeof top> {
  if (!top) test_when_finished(() => (top = undefined));
  const earlier = top?.ended;
  const waits = new Map<unknown, () => unknown>([[earlier, () => earlier]]);
  const suite = { name: "", site, self: Object.create(CONTEXT), hooks: [], children: [], waits };
  const ended = callFrom(site, test_group, "", async () => {
    await callFrom(site, test_group, "loading the file", async () => {
      test_timeout(0);
      for (const wait of waits.values()) await wait();
    });
    if (suite.children.length === 0) throw new Error("a hook came after the tests had begun");
    await runSuite(Object.assign(suite, { hooks: [...topHooks] }));
  });
  return Object.assign(suite, { ended });
}

/** The suite that a declaration belongs to. The tests wait for the ES modules that led to it. */
function suiteAt(site: Site): Suite {
  const within = place.getStore();
  if (within?.suite && !within.suite.begun) return within.suite;
  if (within) throw new Error("declare tests and hooks in a suite's body, before its tests run");
  if (!top || top.begun) top = openTop(site);
  // To import a module that has begun only waits for its end. Its error is reported already.
  for (const file of site.map((frame) => String(frame.getFileName())))
    if (file.startsWith("file:")) top.waits.set(file, () => import(file).catch(() => {}));
  return top;
}

function add(child: Step): void {
  suiteAt(child.site).children.push(child);
  if (!child.only || ["", "0", "false"].includes(process.env.CI ?? "")) return;
  const error = new Error(".only is not allowed where CI is set");
  callFrom(child.site, test_group, child.name, () => Promise.reject(error));
}

/** A suite without a body is left as it is, and so prints as a todo. */
function addSuite(step: Step): void {
  const { name, site, body } = step;
  add(step);
  if (!body) return;
  const self = Object.create(suiteAt(site).self);
  const setLimit = (limit?: number): unknown => (step.timeout = limit);
  const collect = (): void => {
    const suite = Object.assign(step, { self, hooks: [], children: [] });
    const returned = place.run({ suite, setLimit }, () => Reflect.apply(body, self, []));
    const ended = returned instanceof Promise && callFrom(site, test_group, name, () => returned);
    if (ended) top?.waits.set(ended, () => ended);
  };
  try {
    collect();
  } catch (error) {
    // vitest runs a body when the file has loaded, so its suites may use what is defined below them.
    if (!(error instanceof ReferenceError)) throw error;
    top?.waits.set(step, AsyncResource.bind(collect));
  }
}

/** Reads the arguments after a name, in any order. A class or a function stands for its name. */
function stepOf(marks: Options, site: Site, name: unknown, rest: unknown[]): Step {
  const [body, timeout, options] = ["function", "number", "object"].map((type) =>
    rest.find((value) => typeof value === type),
  ) as [Body?, number?, Options?];
  if (options instanceof Promise) throw new TypeError("a body must be a function, not a promise");
  if (typeof name === "function" && !body)
    throw new TypeError("the name comes first, and then the body");
  const text = typeof name === "function" ? name.name : String(name);
  return { timeout, ...options, ...marks, name: text, site, body };
}

function declarer<Code>(take: (step: Step) => void, marks: Options = {}): Declarer<Code> {
  function declare(name: unknown, ...rest: unknown[]): Pick<Context, "timeout"> {
    const step = stepOf(marks, siteOf(declare), name, rest);
    take(step);
    return { timeout: (milliseconds) => (step.timeout = milliseconds) };
  }
  const each = (table: unknown[], ...cells: unknown[]) =>
    function declareRows(name: unknown, ...rest: unknown[]): void {
      expand(stepOf(marks, siteOf(declareRows), name, rest), table, cells).forEach(take);
    };
  const marked = (more: Options): Declarer<Code> => declarer(take, { ...marks, ...more });
  for (const mark of MARKS)
    Object.defineProperty(declare, mark, { get: () => marked({ [mark]: true }) });
  const skipIf = (condition: unknown): Declarer<Code> => marked(condition ? { skip: true } : {});
  const runIf = (condition: unknown): Declarer<Code> => skipIf(!condition);
  return Object.assign(declare, { each, skipIf, runIf }) as unknown as Declarer<Code>;
}

function hookOf(kind: string): (...args: [Body, number?] | [title: string, Body]) => void {
  return function addHook(...args) {
    const hook = stepOf({}, siteOf(addHook), kind, args);
    if (!hook.body) throw new TypeError(`${kind} needs a function`);
    // A hook alone, as in a set-up module, begins nothing.
    const suite = (top || place.getStore()) && suiteAt(hook.site);
    if (suite !== top) return suite?.hooks.push(hook);
    topHooks.add(hook);
    // Under `--isolate none`, a set-up module runs once for all files.
    if (!process.env.TAPCHECK_SET_UP_ONCE) test_when_finished(() => topHooks.delete(hook));
  };
}

/** Declares a suite. `body` runs now, and the tests that it declares when the file has loaded. */
export const describe: Declarer<(this: Context) => unknown> = declarer(addSuite);
/** Declares a test. Tests run one at a time, when the file has loaded. */
export const it: Declarer<Body> = declarer(add);
/** Runs before the first of the suite's tests that is picked. It may return a clean-up. */
export const beforeAll = hookOf("beforeAll");
/** Runs after the suite's last test, if any was picked. */
export const afterAll = hookOf("afterAll");
/** Runs before each test of the suite, as a part of that test. It may return a clean-up. */
export const beforeEach = hookOf("beforeEach");
/** Runs after each test of the suite, however the test ended. */
export const afterEach = hookOf("afterEach");
export { afterAll as after, beforeAll as before, it as test };
