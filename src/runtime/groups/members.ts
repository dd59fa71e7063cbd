// The tests of a group, which keep it open.
import { tell } from "../../core/file.ts";
import type { Test } from "../../core/records.ts";
import { asciiJson } from "../../protocol/records.ts";
import type { Group } from "./sections.ts";

const groups = new Map<Test, Group>();

/** Adds a test that has just started to a group. */
export function joinGroup(test: Test, group: Group): void {
  groups.set(test, group);
  group.open++;
  if (test.file.settings.details) tell(test, "groups", asciiJson(group.path));
}

/** The group of a test that has not ended. */
export function groupOf(test: Test): Group | undefined {
  return groups.get(test);
}

/** Takes a test that has ended out of its group, if it has one. */
export function leaveGroup(test: Test, passed: boolean): void {
  const group = groups.get(test);
  groups.delete(test);
  group?.release(passed);
}
