// Ties a change to shared objects to the test that makes it.
import { isForgotten, misuse, nameOf } from "../runtime/failures.ts";
import { test_when_finished } from "../runtime/fixtures.ts";
import { captureStack } from "../runtime/stack.ts";
import { currentScope, state, testsInFlight } from "../runtime/state.ts";
import { Module } from "../system/node.ts";

/** Whether the running code may patch. If not, the call of `api` has been reported. */
export function mayPatch(api: (...args: never[]) => unknown): boolean {
  const test = currentScope()?.test;
  if (test?.phase === "ended") {
    return (
      !isForgotten(test) && misuse(captureStack(api), `mock installed after ${nameOf(test)} ended`)
    );
  }
  const other = testsInFlight().find(
    (one) => one !== test && (one.phase === "running" || one.settle),
  );
  if (!other) return true;
  const hint = "await each TEST, so that mocks reach only their own";
  return misuse(captureStack(api), `mock installed while ${nameOf(other)} is in flight`, hint);
}

/** Has `undo` run when the test ends, and gives a function that runs it sooner. It runs once. */
export function undoWithTest(undo: () => void): () => void {
  const test = currentScope()?.test;
  let undone = false;
  const restore = (): void => {
    if (undone) return;
    undone = true;
    undo();
    Module.syncBuiltinESMExports?.();
  };
  // So that `import { readFileSync } from "node:fs"` follows a patch of `fs`.
  Module.syncBuiltinESMExports?.();
  test_when_finished(restore);
  if (test) {
    const earlier = test.unpatch;
    state.file.patching.add(test);
    test.unpatch = () => {
      test.file.patching.delete(test);
      restore();
      earlier?.();
    };
  }
  return restore;
}
