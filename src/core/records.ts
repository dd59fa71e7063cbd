// Start reading here. The core turns calls into TAP, and knows nothing of the process that it is in.
//
//     records.ts   a test, a file, and what the core is given
//     tests.ts     a test is declared, takes checks, and ends
//     file.ts      the plan, a file's own faults, skipping all, bailing out
//     stream.ts    the order in which all that is printed
//
// Waiting, groups, fixtures and the guards against false passes are in runtime/. They call the
// core, and each declares the fields that it adds to these records.
import type { Selector } from "../protocol/selector.ts";
import type { Settings } from "../protocol/settings.ts";
import type { Stack } from "../system/stack.ts";
import type { Stream, Turn } from "./stream.ts";

/** Ordered, as in git: a test's result only ever rises. */
export const Result = { none: 0, pass: 1, todo: 2, fail: 3, skip: 4 } as const;

/** One test, from its declaration until its line is printed. */
export interface Test {
  file: TestFile;
  number: number;
  description: string;
  /** A TEST's function, a TEST_RUN's block, or clean-ups that run as a test with no line. */
  kind: "body" | "block" | "teardown";
  phase: "running" | "cleaning" | "ended";
  result: number;
  /** It used the API wrongly, which not even a skip excuses. */
  misused: boolean;
  /** Where it was declared. That is costly to find, so it is set only if it may be needed. */
  site: Stack | undefined;
  startedAt: number;
  /** Its place in the output. */
  turn: Turn;
}

/** One run of one test program. */
export interface TestFile {
  host: Host;
  settings: Settings;
  stream: Stream;
  /** The selector of the settings, once it has been parsed. */
  selector?: Selector;
  /** How many tests have been declared, and how many of those the selector has picked. */
  declared: number;
  picked: number;
  /** The count that `test_plan` has printed. */
  plan?: number;
  /** The tests that have not ended, oldest first. Async ones may overlap. */
  running: Set<Test>;
  failed: boolean;
  /** Failures that belong to no test, and are not yet on a `not ok` line. */
  faults: string[];
  /** Why later tests do not run. */
  stopped?: "skip" | "bail" | "immediate";
  /** No more tests will come; the plan waits for those that are running. */
  done: boolean;
  /** The stream has had its last regular line. */
  closed: boolean;
}

/** All that the core needs of the world. */
export interface Host {
  /** Writes to standard output (1) or standard error (2). False if the reader has gone. */
  write(descriptor: 1 | 2, text: string): boolean;
  /** Milliseconds, from any start. */
  now(): number;
  exit(status: number): void;
  /** The `path:line` in the user's source that a stack points at. */
  locate(stack: Stack): string;
  /** What to suggest to a test that has made no check. */
  hintsForUnchecked(test: Test): string[];
}

/** How an add-on, such as the store of snapshots, follows each file. */
export interface Observer {
  declared?(test: Test): void;
  /** The file itself has failed, and not one of its tests. */
  faulted?(file: TestFile): void;
  /** The tests are over and the plan is about to be printed. The file may yet fail. */
  finishing?(file: TestFile): void;
  /**
   * Called once, when no more of the file's code will run, with its final verdict. The observer
   * may still call `failFile` and `notice`, but cannot wait for anything.
   */
  concluded?(file: TestFile, passed: boolean): void;
}

/** In the order in which they came. */
export const observers: Observer[] = [];

/** Has an add-on follow every file of this process. */
export function observe(observer: Observer): void {
  observers.push(observer);
}

let current: TestFile;

/** Starts a test program. A shared process runs one after another. */
export function startFile(settings: Settings, host: Host): void {
  current = {
    host,
    settings,
    stream: {},
    declared: 0,
    picked: 0,
    running: new Set(),
    failed: false,
    faults: [],
    done: false,
    closed: false,
  };
}

/** The test program that is running. */
export function currentFile(): TestFile {
  return current;
}
