// `--run` and `--skip` for node:test. Its own name patterns know no numbers, and mean something
// else on each Node, so we mark the tests that are not picked as skipped while they are declared.
import { PATH_SEPARATOR } from "../../../protocol/other-runners.ts";
import { parseSelector } from "../../../protocol/selector.ts";
import { readSettings } from "../../../protocol/settings.ts";
import { oneLine } from "../../../system/text.ts";
import { sendRecord } from "./channel.ts";

/** As much of node:test's inner Test class as we use. It is the same from Node 20 to 26. */
interface InnerTest {
  name: string;
  parent: InnerTest | null;
  subtests: InnerTest[];
  createSubtest(kind: { name: string }, ...args: unknown[]): InnerTest;
}

/** The paths of the suites so far, as JSON. */
const suites = new Set<string>();
let picked = false;
let started = false;

/** How many of the first names on a test's path are those of suites. */
export function suiteDepth(names: string[]): number {
  let depth = 0;
  while (suites.has(JSON.stringify(names.slice(0, depth + 1))) && depth < names.length) depth++;
  return depth;
}

/** The tests from the root down to this one. */
function lineage(test: InnerTest): InnerTest[] {
  return test.parent ? [...lineage(test.parent), test] : [test];
}

/** The name that `test(...args)` gives a test. */
function nameIn(args: unknown[]): string {
  const named = args.find((arg) => typeof arg === "string" || typeof arg === "function");
  return (typeof named === "function" ? named.name : named) || "<anonymous>";
}

/** Says whether a test is to be skipped. */
function createFilter(): (number: number, names: string[], isSuite: boolean) => boolean {
  const variables = { ...process.env };
  const { selector, skipped } = readSettings();
  // Reading takes some variables away, and the loader has yet to see them.
  Object.assign(process.env, variables);
  const picks = selector === undefined ? undefined : parseSelector(selector);
  const byNumberOnly = /^[\d\s,!-]*$/.test(selector ?? "");
  return (number, names, isSuite) => {
    if (skipped.includes(number)) return true;
    // Only a suite's body can tell whether it holds a test with the right name.
    if (!picks || (isSuite && !byNumberOnly)) return false;
    if (!picks(number, oneLine(names.join(PATH_SEPARATOR)))) return true;
    picked = true;
    if (started) sendRecord("picked");
    return false;
  };
}

/** Tells the command of the tests that were picked before the runner's stream started. */
export function reportPicked(): void {
  started = true;
  if (picked) sendRecord("picked");
}

/** Watches the tests as they are declared, from the moment that node:test makes its first. */
export function watchDeclarations(): void {
  const skips = createFilter();
  const hook = process.getBuiltinModule("node:async_hooks").createHook({
    init(_id, type, _trigger, resource) {
      const prototype: InnerTest = type === "Test" && Object.getPrototypeOf(resource);
      const create = prototype?.createSubtest;
      if (!create) return;
      hook.disable();
      prototype.createSubtest = function (kind, name, options, body, overrides) {
        const [root = this, ...parents] = lineage(this);
        const names = [...parents.map((test) => test.name), nameIn([name, options, body])];
        // A suite joins the root only after its body has declared its tests.
        const number =
          (parents[0] ? root.subtests.lastIndexOf(parents[0]) + 1 : 0) || root.subtests.length + 1;
        const isSuite = kind.name === "Suite";
        if (isSuite) suites.add(JSON.stringify(names));
        const skip = skips(number, names, isSuite) && { skip: true };
        return create.call(this, kind, name, options, body, { ...Object(overrides), ...skip });
      };
    },
  });
  hook.enable();
}
