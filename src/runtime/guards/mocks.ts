// Mocks are global, so they must be gone before a test starts that is not their owner's.
import { failFile } from "../../core/file.ts";
import type { Test } from "../../core/records.ts";
import { failTest, wouldRun } from "../../core/tests.ts";
import { locate } from "../location.ts";
import { type Group, nameOf } from "../owners.ts";
import { currentGroup } from "../scope.ts";

/** For each test or group that has mocks in place: how to undo them, newest first. */
const undoers = new Map<Test | Group, (() => void)[]>();

/** Has `undo` run as soon as the owner's mocks could reach another test. It must not throw. */
export function undoWithOwner(owner: Test | Group, undo: () => void): void {
  undoers.set(owner, [undo, ...(undoers.get(owner) ?? [])]);
}

/** Undoes an owner's mocks now. */
export function undoMocks(owner: Test | Group): void {
  const all = undoers.get(owner);
  if (!all) return;
  undoers.delete(owner);
  for (const undo of all) undo();
}

/** Before a test runs: fails and undoes the mocks of all but the groups around it. */
export function failForeignMocks(description: string): void {
  if (undoers.size === 0 || !wouldRun(description)) return;
  const around = new Set<unknown>();
  for (let group = currentGroup(); group; group = group.parent) around.add(group);
  for (const owner of undoers.keys()) {
    if (around.has(owner)) continue;
    const message = `BUG: ${nameOf(owner)} has mocks in place while the next test starts`;
    const hints = [`await the ${owner.kind === "group" ? "group" : "test"} that installs them`];
    if (owner.kind === "group") failFile({ message, hints, place: locate(owner.site) });
    else failTest(owner, { message, hints });
    undoMocks(owner);
  }
}
