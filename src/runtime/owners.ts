// Tests, groups and files own things: time limits, clean-ups, promises that they wait for.
// This adds the fields for those to the core's records, which the core itself never reads.
import { currentFile, type Test, type TestFile } from "../core/records.ts";
import type { Failure } from "../protocol/failure.ts";
import type { Stack } from "../system/stack.ts";
import { oneLine } from "../system/text.ts";
import type { Scope } from "./scope.ts";

/** What `fixtures/` and `test_timeout` keep. */
interface Fixtures {
  /** The limit that test_timeout has set, in milliseconds. */
  limit?: number;
  /** The clean-ups that have yet to run, oldest first. */
  cleanups?: (() => unknown)[];
}

/** What is kept of a test or group whose code may wait for a promise. */
interface Waiting {
  /** Set while it waits: stops the wait, and fails it unless that has been done. */
  interrupt?(failure?: Failure): void;
  /** It has been given up on. Its code may still run, but is no longer listened to. */
  abandoned?: boolean;
  /** Set if its call has given a promise, which the caller is to await: settles that. */
  settle?(passed: boolean): void;
}

declare module "../core/records.ts" {
  interface Test extends Fixtures, Waiting {
    group?: Group;
    timer?: NodeJS.Timeout;
    /** Its body's promise has settled, which is a turn of the event loop before it ends. */
    returned?: boolean;
    /** The calls of its async checks that have not finished. */
    unawaited?: Set<Stack>;
  }

  interface TestFile extends Fixtures {
    /** The open TEST_RUN. It takes the checks that have no other scope. */
    block?: Scope;
    /** A stray error may have cut its own flow short, so only test_done may print a plan. */
    sawUnhandledRejection?: boolean;
    /** The package's entry has been evaluated since the file started. */
    importedTapcheck?: boolean;
    /** Ends the program if something keeps it alive after its plan. */
    leakTimer?: NodeJS.Timeout;
  }
}

/** A test_group, until its body, its tests and its clean-ups are all over. */
export interface Group extends Fixtures, Waiting {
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
