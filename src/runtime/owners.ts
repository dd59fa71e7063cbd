// Tests, groups and files own things: time limits, clean-ups, promises that they wait for.
// Each part of the runtime declares the fields that it adds to their records. The core reads none.
import { currentFile, type Test, type TestFile } from "../core/records.ts";
import type { Stack } from "../system/stack.ts";
import { oneLine } from "../system/text.ts";
import type { HasCleanups } from "./fixtures/clean-ups.ts";
import type { Scope } from "./scope.ts";
import type { HasLimit } from "./waiting/limits.ts";
import type { Waiting } from "./waiting/waits.ts";

/** A test_group, until its body, its tests and its clean-ups are all over. */
export interface Group extends HasCleanups, HasLimit, Waiting {
  kind: "group";
  file: TestFile;
  parent: Group | undefined;
  /** The numbers and names of the named groups from the outermost to this one. */
  path: [id: number, name: string][];
  /** Those names, as they stand before a description. */
  description: string;
  site: Stack;
  block?: Scope;
  /** How many of its body, its tests and its groups have not ended. */
  open: number;
  passed: boolean;
  /** Its body has given a promise. */
  isAsync?: boolean;
}

/** What declares tests, and holds a time limit and clean-ups for them. */
export type Section = Group | TestFile;

/** The groups that have not ended, oldest first. */
export const openGroups = new Set<Group>();

/** `test 3 "its description"`, or `group "its name"`. */
export function nameOf(owner: Test | Group): string {
  if (owner.kind === "group") return `group "${oneLine(owner.description)}"`;
  if (owner.kind === "teardown") return `${owner.description}'s clean-up`;
  return `test ${owner.number} "${oneLine(owner.description)}"`;
}

/** Whether nothing that the code of a test or group still does can matter. */
export function isForgotten(owner: Test | Group): boolean {
  if (owner.file !== currentFile()) return true;
  return owner.abandoned === true && (owner.kind === "group" || owner.phase === "ended");
}
