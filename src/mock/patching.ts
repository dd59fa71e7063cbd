// Ties a change to shared objects to the test that makes it.

import { currentFile } from "../core/records.ts";
import { type Api, failWithThrown, isTooLate, misuse } from "../runtime/failures.ts";
import { test_when_finished } from "../runtime/fixtures/clean-ups.ts";
import { undoWithOwner } from "../runtime/guards/mocks.ts";
import { nameOf } from "../runtime/owners.ts";
import { currentGroup, ownScope } from "../runtime/scope.ts";
import { attempt } from "../system/attempt.ts";
import { Module } from "../system/node.ts";

/** Whether the running code may patch. If not, the call of `api` has been reported. */
export function mayPatch(api: Api): boolean {
  if (isTooLate(api, "mock installed")) return false;
  const others = [...currentFile().running].filter((test) => test !== ownScope()?.test);
  const other = others.find((test) => test.phase === "running" || test.settle);
  if (!other) return true;
  const hint = "await each TEST, so that mocks reach only their own";
  return misuse(api, `mock installed while ${nameOf(other)} is in flight`, hint);
}

/** Has `undo` run when the test or group ends, and gives a function that runs it sooner. It runs once. */
export function undoWithTest(undo: () => void): () => void {
  const owner = ownScope()?.test ?? currentGroup();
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
  if (owner) {
    undoWithOwner(owner, () => {
      const ending = attempt(restore);
      if (ending.threw) failWithThrown(undefined, ending.error, "undoing a mock threw ");
    });
  }
  return restore;
}
