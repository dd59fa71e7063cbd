// Which group the running code is in.
import type { AsyncLocalStorage } from "node:async_hooks";
import { currentFile, type TestFile } from "../../core/records.ts";
import type { Stack } from "../../system/stack.ts";

/** A test_group, until its body, its tests and its clean-ups are all over. */
export interface Group {
  kind: "group";
  file: TestFile;
  parent: Group | undefined;
  /** The numbers and names of the named groups from the outermost to this one. */
  path: [id: number, name: string][];
  /** Those names, as they stand before a description. */
  description: string;
  site: Stack;
  /** How many of its body, its tests and its groups have not ended. */
  open: number;
  passed: boolean;
  /** Says that one of those that `open` counts has ended. */
  release(passed: boolean): void;
}

/** What declares tests, and holds a time limit and clean-ups for them. */
export type Section = Group | TestFile;

/** The groups that have not ended, oldest first. */
export const openGroups = new Set<Group>();

/** The first group makes this, because each such storage slows every promise. */
let storage: AsyncLocalStorage<Group> | undefined;

/** Runs a group's body. */
export function runInGroup(group: Group, body: () => unknown): unknown {
  storage ??= new (process.getBuiltinModule("node:async_hooks").AsyncLocalStorage)();
  return storage.run(group, body);
}

/** The group that started the running code. It may have ended, or be of an earlier file. */
export function startingGroup(): Group | undefined {
  return storage?.getStore();
}

/** The same, if it is of this file. */
export function currentGroup(): Group | undefined {
  const group = startingGroup();
  return group?.file === currentFile() ? group : undefined;
}

/** The group of the code that is running now, or else the file. */
export function currentSection(): Section {
  return currentGroup() ?? currentFile();
}

/** A description, after the names of the groups that the running code is in. */
export function inGroups(text: string): string {
  const name = currentGroup()?.description;
  return name ? `${name} > ${text}` : text;
}
