// Clean-ups, temporary directories, time limits and prerequisites.

import { attempt } from "../system/attempt.ts";
import { fs, path } from "../system/node.ts";
import { realFs } from "../system/real-fs.ts";
import { captureStack } from "../system/stack.ts";
import { isPromise } from "../system/value-types.ts";
import { isAfterGroup, isForgotten, misuse, nameOf } from "./failures.ts";
import { armTimer, cleanUpNow } from "./lifecycle.ts";
import { notice } from "./output.ts";
import { show } from "./show-value.ts";
import { currentSection, ownScope, state } from "./state.ts";

const { mkdtempSync, rmSync } = fs;

/**
 * Runs `cleanup` when the test ends, however it ends; outside a test, when its group or file ends.
 * Clean-ups run last in, first out, and may be async.
 */
export function test_when_finished(cleanup: () => unknown): void {
  const test = ownScope()?.test;
  if (typeof cleanup !== "function") {
    misuse(captureStack(test_when_finished), "test_when_finished needs a function");
  } else if (!test) {
    if (isAfterGroup(test_when_finished, "test_when_finished")) cleanUpNow([cleanup]);
    else currentSection().cleanups.push(cleanup);
  } else if (test.phase !== "ended") {
    test.cleanups ??= [];
    test.cleanups.push(cleanup);
  } else {
    if (!isForgotten(test)) {
      misuse(captureStack(test_when_finished), `test_when_finished after ${nameOf(test)} ended`);
    }
    cleanUpNow([cleanup]);
  }
}

/** A new, empty directory that is removed when the test ends. `--debug` keeps it. */
export function test_tmpdir(): string {
  const base = realFs.realpathSync(process.getBuiltinModule("node:os").tmpdir());
  const directory = mkdtempSync(path.join(base, "tapcheck-"));
  if (state.file.settings.debug) {
    notice(ownScope()?.test, `keeping temporary directory ${directory}`);
    return directory;
  }
  test_when_finished(() => {
    // Windows cannot remove the working directory, and elsewhere later tests would be lost in it.
    if (`${process.cwd()}${path.sep}`.startsWith(directory + path.sep))
      process.chdir(state.real.cwd);
    rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  });
  return directory;
}

/**
 * Sets the time limit of this test; outside a test, that of the tests that follow in its group or
 * file. 0 is no limit.
 */
export function test_timeout(milliseconds: number): void {
  if (typeof milliseconds !== "number" || !(milliseconds >= 0)) {
    misuse(captureStack(test_timeout), `test_timeout(${show(milliseconds)}) needs milliseconds`);
    return;
  }
  const test = ownScope()?.test;
  (test ?? currentSection()).limit = milliseconds || Infinity;
  if (test) armTimer(test);
}

/** Names a prerequisite. `probe` runs at most once, when `test_have_prereq` first asks. */
export function test_prereq(name: string, probe: () => boolean): void {
  if (typeof name === "string" && /^[^!]/.test(name) && typeof probe === "function") {
    state.prerequisites.set(name, probe);
  } else {
    misuse(captureStack(test_prereq), "test_prereq needs a name and a function");
  }
}

/** Whether a prerequisite is met, or what is wrong with it. */
function probe(name: string): boolean | string {
  const known = state.prerequisites.get(name);
  if (known === undefined) return `unknown prerequisite ${show(name)}`;
  if (typeof known === "boolean") return known;
  const ending = attempt(known);
  if (ending.threw) return `the probe of ${show(name)} threw ${show(ending.error)}`;
  if (isPromise(ending.value)) return `the probe of ${show(name)} is async; await it beforehand`;
  state.prerequisites.set(name, Boolean(ending.value));
  return Boolean(ending.value);
}

/**
 * Whether all of these prerequisites are met; `!NAME` asks that one is not.
 *
 *     if (!test_have_prereq("SYMLINKS")) return test_skip("no symbolic links");
 */
export function test_have_prereq(...names: string[]): boolean {
  const answers = names.map((name) => probe(String(name).replace(/^!/, "")));
  const problem = answers.find((answer) => typeof answer === "string");
  if (problem !== undefined) return misuse(captureStack(test_have_prereq), problem);
  return answers.every((met, index) => met !== /^!/.test(names[index] ?? ""));
}
