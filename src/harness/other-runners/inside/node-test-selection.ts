// `--run` and `--skip` for node:test. Its own name patterns know no numbers, and mean something
// else on each Node, so we mark the tests that are not picked as skipped while they are declared.
import { PATH_SEPARATOR } from "../../../protocol/other-runners.ts";
import { parseSelector } from "../../../protocol/selector.ts";
import { readSettings } from "../../../protocol/settings.ts";
import type { Declared, InnerTest } from "../../../system/internals/node-test.ts";
import { oneLine } from "../../../system/text.ts";

/** The paths of the suites so far, as JSON. */
const suites = new Set<string>();

/** What `--run` needs to pick a test again. A subtest can run only as a part of its parent. */
export function selectorFor(names: string[], number: number): string {
  let length = 1;
  while (length < names.length && suites.has(JSON.stringify(names.slice(0, length)))) length++;
  if (length === 1) return String(number);
  return oneLine(names.slice(0, length).join(PATH_SEPARATOR)).replace(/^[!\s]|,|\s$/g, "?");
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

/** Says of each test whether to skip it, and calls `onPick` for each that the selector picks. */
export function skipUnselected(onPick: () => void): Declared {
  const variables = { ...process.env };
  const { selector, skipped } = readSettings();
  // Reading takes some variables away, and the loader has yet to see them.
  Object.assign(process.env, variables);
  const picks = selector === undefined ? undefined : parseSelector(selector);
  const byNumberOnly = /^[\d\s,!-]*$/.test(selector ?? "");
  return (parent, isSuite, args) => {
    const [{ subtests } = parent, ...parents] = lineage(parent);
    const names = [...parents.map((test) => test.name), nameIn(args)];
    // A suite joins the root only after its body has declared its tests.
    const number = (parents[0] ? subtests.lastIndexOf(parents[0]) + 1 : 0) || subtests.length + 1;
    if (isSuite) suites.add(JSON.stringify(names));
    if (skipped.includes(number)) return true;
    // Only a suite's body can tell whether it holds a test with the right name.
    if (!picks || (isSuite && !byNumberOnly)) return false;
    const picked = picks(number, oneLine(names.join(PATH_SEPARATOR)));
    if (picked) onPick();
    return !picked;
  };
}
