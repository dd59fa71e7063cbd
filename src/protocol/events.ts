// What lies between running and reporting. `--reporter json` prints these, less the fields that
// are marked as only for the other reporters.
import type { Failure } from "./failure.ts";
import type { Status } from "./tap-writing.ts";

/** A line of a source file. */
export interface Location {
  file: string;
  line: number;
}

/** The note with which a failure starts, and where it points. */
export interface Headline {
  note: string;
  location?: Location;
}

/** A group of tests: a number that no other group of its file has, and its own name. */
export type Group = [id: number, name: string];

/** How many tests have each status. */
export type Counts = Record<Status, number>;

/** One test's result. */
export interface TestEvent {
  type: "test";
  file: string;
  number: number;
  status: Status;
  description: string;
  /** The reason for a skip or todo; for a failure, its gist. */
  reason: string;
  /** Diagnostics, output, YAML and subtests, a line each, free of control characters but tabs. */
  notes: string[];
  /** Milliseconds, if the producer told. */
  duration?: number;
  /** Where it failed, or else where it was declared. */
  location?: Location;
  /** In a shard's stream, the test file that the test came from. */
  origin?: string;
  /** Of a failed test: each of its failures as data, if the producer told. */
  failures?: Failure[];
  /** Only for reporters: the groups that hold it, outermost first. Its description names them. */
  groups?: Group[];
  /** Only for reporters: the failures among the notes, in order. */
  headlines?: Headline[];
  /** Only for reporters: `--run` can pick this failed test by its number. */
  selectable?: boolean;
  /** Only for reporters: what `--run` needs to pick a node:test test. */
  selector?: string;
  /** Only for reporters: in a node:test or tape file, which of them it is for. See views.ts. */
  only?: "flat" | "reports";
}

/** The verdict on a file, after the last of its tests. */
export interface FileEndEvent {
  type: "file-end";
  file: string;
  status: "pass" | "fail" | "skip";
  counts: Counts;
  /** What is wrong with the file itself, beyond its failed tests. */
  problem?: string;
  bail?: string;
  /** Why the whole file was skipped. */
  reason?: string;
  /** Comments after the last test. */
  notes: string[];
  stderr: string[];
  /** What the user should see even though it fails nothing. */
  notices: string[];
  duration: number;
  /** Of a failed file: what else may be the cause, and how to rule that out. */
  hint?: string;
  /** Only for reporters: the failures among the notes and standard error, in order. */
  headlines?: Headline[];
  /** Only for reporters: of a node:test or tape file, what its TAP lines come to. See views.ts. */
  flat?: Pick<FileEndEvent, "counts" | "notes" | "problem">;
  /** Only for reporters: the milliseconds spent importing the project's modules. */
  loading?: number;
  /** Only for reporters: the status of its process. */
  exitStatus?: number | null;
}

/** The first event of a run. */
export interface RunStartEvent {
  type: "run-start";
  /** In sorted order. */
  files: string[];
  shard?: string;
  seed?: number;
  /** Why there are no files, if there are none. */
  reason?: string;
}

/** The last event of a run, with its verdict. */
export interface RunEndEvent {
  type: "run-end";
  ok: boolean;
  tests: Counts;
  files: Record<FileEndEvent["status"], number>;
  /** What is wrong with the run as a whole. */
  problems: string[];
  /** More to tell, such as where a stress run's output is kept. */
  notices: string[];
  /** The coverage table, as text. */
  coverage?: string;
  duration: number;
}

/** Anything that a reporter is told. */
export type Event =
  RunStartEvent | { type: "file-start"; file: string } | TestEvent | FileEndEvent | RunEndEvent;

/** Takes the events of a run as they happen. */
export type Listener = (event: Event) => void;

/** Counts of nothing yet. */
export function noCounts(): Counts {
  return { pass: 0, fail: 0, todo: 0, skip: 0 };
}

/** Whether no file is to run, or be reported, after this one. */
export function stopsRun(result: FileEndEvent, immediate: boolean): boolean {
  return result.bail !== undefined || (immediate && result.status === "fail");
}
