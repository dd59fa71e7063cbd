// Ties a change to shared objects to the test that makes it.

import { failFile } from "../core/file.ts";
import { currentFile } from "../core/records.ts";
import { type Api, isAfterGroup, isForgotten, misuse, nameOf } from "../runtime/failures.ts";
import { test_when_finished } from "../runtime/fixtures/clean-ups.ts";
import { currentGroup } from "../runtime/groups/sections.ts";
import { undoWithOwner } from "../runtime/guards/mocks.ts";
import { ownScope } from "../runtime/scope.ts";
import { describeThrown } from "../runtime/thrown.ts";
import { isAwaited } from "../runtime/waiting/waits.ts";
import { attempt } from "../system/attempt.ts";
import { Module } from "../system/node.ts";
import { captureStack } from "../system/stack.ts";

/** Whether the running code may patch. If not, the call of `api` has been reported. */
export function mayPatch(api: Api): boolean {
  const test = ownScope()?.test;
  if (!test && isAfterGroup(api, "mock installed")) return false;
  if (test?.phase === "ended") {
    return (
      !isForgotten(test) && misuse(captureStack(api), `mock installed after ${nameOf(test)} ended`)
    );
  }
  const other = [...currentFile().running].find(
    (one) => one !== test && (one.phase === "running" || isAwaited(one)),
  );
  if (!other) return true;
  const hint = "await each TEST, so that mocks reach only their own";
  return misuse(captureStack(api), `mock installed while ${nameOf(other)} is in flight`, hint);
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
      if (ending.threw) failFile(describeThrown(ending.error, "undoing a mock threw "));
    });
  }
  return restore;
}
