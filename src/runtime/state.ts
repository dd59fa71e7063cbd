import type { AsyncLocalStorage } from "node:async_hooks";
import type { Failure } from "../protocol/failure.ts";
import { readSettings, type Settings } from "../protocol/settings.ts";
import { captureStack, type Frame, type Stack } from "../system/stack.ts";
import { real } from "./real.ts";

/** Ordered: a test's result only ever rises. */
export const Result = { none: 0, pass: 1, todo: 2, fail: 3, skip: 4 } as const;

/** One test, from its declaration until its line is printed. */
export interface Test {
  file: TestFile;
  group: Group | undefined;
  number: number;
  description: string;
  /** A TEST's function, a TEST_RUN's block, or the clean-ups of a group or the file. */
  kind: "body" | "block" | "teardown";
  phase: "running" | "cleaning" | "ended";
  result: number;
  /** Where it was declared. Captured only when it may be needed after the call has returned. */
  site: Stack | undefined;
  startedAt: number;
  endedAt: number;
  /** A limit from test_timeout, in milliseconds. */
  limit: number | undefined;
  timer: NodeJS.Timeout | undefined;
  /** Set while a promise is waited for: fails the test and stops waiting. */
  interrupt: ((failure?: Failure) => void) | undefined;
  /** Its code may still be running, but it has failed already and is no longer listened to. */
  abandoned: boolean;
  /** Its body's promise has settled, which is a turn of the event loop before it ends. */
  returned: boolean;
  /** It used the API wrongly, which not even a skip excuses. */
  misused: boolean;
  /** Gives the verdict to whoever awaits the TEST call. */
  settle: ((passed: boolean) => void) | undefined;
  cleanups: (() => unknown)[] | undefined;
  /** Undoes the test's mocks. */
  unpatch: (() => void) | undefined;
  /** The calls of async checks that have not finished. */
  pending: Set<Stack> | undefined;
  /** Output that waits for the tests before this one. */
  held: string;
  /** Output from outside any test that follows this test's line. */
  trailing: string;
  /** A copy of the diagnostics, for standard error under prove. */
  diagnostics: string;
  /** The next test in declaration order. */
  next: Test | undefined;
}

/** A TEST_TODO or custom check that takes over the failures of the checks made inside it. */
export interface Collector {
  open: boolean;
  checks: number;
  failed: boolean;
  /** Lines to print under the custom check's own failure; a todo prints none. */
  lines: string[] | undefined;
}

/** What running code is charged to. It follows callbacks and awaits. */
export class Scope {
  readonly test: Test;
  readonly collector: Collector | undefined;

  constructor(test: Test, collector?: Collector) {
    this.test = test;
    this.collector = collector;
  }

  /** Before Node 24 every promise carries its scope, and would show it when it is printed. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return "<test>";
  }
}

/** What a file and a group both hold for the tests that they declare. */
export interface Section {
  /** The open TEST_RUN. */
  block: Scope | undefined;
  /** A limit from test_timeout, in milliseconds. */
  limit: number | undefined;
  cleanups: (() => unknown)[];
}

/** A test_group, until its body, its tests and its clean-ups are all over. */
export interface Group extends Section {
  kind: "group";
  file: TestFile;
  parent: Group | undefined;
  /** Its name, after those of the groups around it. */
  description: string;
  site: Stack;
  /** How many of its body, its tests and its groups have not ended. */
  open: number;
  passed: boolean;
  /** Its body is async, so its caller is expected to wait for it. */
  awaited: boolean;
  /** Its body may still be running, but is no longer listened to. */
  abandoned: boolean;
  /** Set while its body's promise is waited for: fails the group and stops waiting. */
  interrupt: ((failure: Failure) => void) | undefined;
  /** Undoes the group's mocks. */
  unpatch: (() => void) | undefined;
  /** Says that one of those that `open` counts has ended. */
  release(passed: boolean): void;
}

/** One run of one test program. */
export interface TestFile extends Section {
  settings: Settings;
  declared: number;
  picked: number;
  /** Those of the first tests, without their groups' names. */
  descriptions: Set<string>;
  plan: number | undefined;
  /** Tests whose line is not printed yet, as a linked list. */
  first: Test | undefined;
  last: Test | undefined;
  /** The groups that have not ended, oldest first. */
  groups: Set<Group>;
  /** The tests and groups that have mocks installed. */
  patching: Set<Test | Group>;
  failed: boolean;
  /** Failures that belong to no running test and are not yet on a `not ok` line. */
  faults: string[];
  /** Why later tests do not run. */
  stopped: "skip" | "bail" | "immediate" | undefined;
  /** No more tests will come; the plan waits for those in flight. */
  done: boolean;
  /** The stream has had its last regular line. */
  closed: boolean;
  /** The observers have had the final verdict. */
  concluded: boolean;
  /** Whether the program's last statement has run. Undefined while that is not known. */
  evaluated?: boolean;
  /** A stray rejection may have cut the program short, so only test_done may print a plan. */
  doubtful: boolean;
  leakTimer: NodeJS.Timeout | undefined;
  /** Belongs to tapcheck/snapshot. */
  snapshots?: unknown;
}

/** How an add-on, such as snapshots, follows a file. */
export interface Observer {
  declared(test: Test): void;
  /** The tests are over and the plan is about to be printed. The file may yet fail. */
  finishing?(file: TestFile): void;
  /**
   * Called once, when no more of the file's code will run, with its final verdict. The observer
   * may still call `failFile` and `notice`, but cannot wait for anything.
   */
  concluded?(file: TestFile, passed: boolean): void;
}

interface State {
  layout: number;
  file: TestFile;
  scopes: AsyncLocalStorage<Scope | undefined>;
  /** The group that running code is in. The first group makes this. */
  groups?: AsyncLocalStorage<Group>;
  /** When the process last went on after Ctrl-Z. */
  resumedAt?: number;
  real: typeof real;
  observers: Map<string, Observer>;
  /** Not per file: in a shared process, a helper that declares them is loaded only once. */
  prerequisites: Map<string, boolean | (() => unknown)>;
  /** Where each loaded copy of tapcheck lies, to leave its frames out of messages. */
  directories: Set<string>;
  /** Belongs to tapcheck/mock: the patches of each object. */
  patches?: WeakMap<object, unknown>;
  hooked: boolean;
  /** Captured output has left a comment line unfinished. */
  midLine: boolean;
  signalHandler: ((signal: NodeJS.Signals) => void) | undefined;
}

/** Raise this when the records above change in a way that an older copy cannot work with. */
const LAYOUT = 2;

/** The record of a test program that has not yet done anything. */
export function createFile(): TestFile {
  return {
    settings: readSettings(),
    declared: 0,
    picked: 0,
    descriptions: new Set(),
    plan: undefined,
    first: undefined,
    last: undefined,
    block: undefined,
    groups: new Set(),
    patching: new Set(),
    failed: false,
    faults: [],
    stopped: undefined,
    done: false,
    closed: false,
    concluded: false,
    doubtful: false,
    limit: undefined,
    cleanups: [],
    leakTimer: undefined,
  };
}

/** Every copy of tapcheck in a process works on one record: one counter, one plan. */
function findState(): State {
  const key = Symbol.for("tapcheck.state");
  const found: State | undefined = Reflect.get(process, key);
  if (found && found.layout !== LAYOUT) {
    throw new Error("two incompatible versions of tapcheck are loaded; install only one");
  }
  if (found) return found;
  const value: State = {
    layout: LAYOUT,
    file: createFile(),
    scopes: new (process.getBuiltinModule("node:async_hooks").AsyncLocalStorage)(),
    real,
    observers: new Map(),
    prerequisites: new Map(),
    directories: new Set(),
    hooked: false,
    midLine: false,
    signalHandler: undefined,
  };
  Object.defineProperty(process, key, { value });
  return value;
}

/** Whether this is a worker thread, where chdir is disabled. */
export const IN_WORKER: boolean = "disabled" in process.chdir;

/** The one record that all copies of tapcheck in this process share. */
export const state: State = findState();

/** The group of the code that is running now. It may have ended. */
export function currentGroup(): Group | undefined {
  const group = state.groups?.getStore();
  return group?.file === state.file ? group : undefined;
}

/** The group of the code that is running now, or else the file. */
export function currentSection(): Section {
  return currentGroup() ?? state.file;
}

/** The scope of the code that is running now, if a test has set it going. */
export function ownScope(): Scope | undefined {
  return state.scopes.getStore() ?? currentSection().block;
}

function isEmitting(frame: Frame): boolean {
  return frame.getFunctionName() === "emit" || frame.getFileName() === "node:internal/event_target";
}

/**
 * The scope that a check made now belongs to. A listener runs as part of whoever emits the event,
 * such as a client opened for the whole file; if that is no test, it goes to the only one running.
 */
export function currentScope(): Scope | undefined {
  const scope = ownScope();
  if (scope || !state.file.first) return scope;
  const [test, another] = testsInFlight();
  const adopts = test && !another && test.kind !== "teardown";
  return adopts && captureStack(currentScope).some(isEmitting) ? new Scope(test) : undefined;
}

/** Raises a test's result: skip beats failure, failure beats todo, todo beats pass. */
export function raise(test: Test, result: number): void {
  if (result > test.result) test.result = result;
}

/** The tests that have started and not ended, in declaration order. */
export function testsInFlight(): Test[] {
  const tests: Test[] = [];
  for (let test = state.file.first; test; test = test.next) {
    if (test.phase !== "ended") tests.push(test);
  }
  return tests;
}

/** Milliseconds on a clock that tests cannot fake. */
export function now(): number {
  return state.real.uptime() * 1000;
}

/** Has an add-on follow every file of this process. */
export function observe(observer: Observer): void {
  state.observers.set(String(state.observers.size), observer);
}

/** The test program that is running. */
export function currentFile(): TestFile {
  return state.file;
}

/** Runs code in a scope, which then follows its callbacks and awaits. */
export function runInScope<Value>(scope: Scope, code: () => Value): Value {
  return state.scopes.run(scope, code);
}
