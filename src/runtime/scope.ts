// Which test and which group the running code belongs to.
import { currentFile, type Test } from "../core/records.ts";
import type { Detail } from "../protocol/failure.ts";
import { isEmittingEvent } from "../system/internals/frames.ts";
import type { Group, Section } from "./owners.ts";

declare module "../core/records.ts" {
  interface TestFile {
    /** The open TEST_RUN. It takes the checks that have no other scope. */
    block?: Scope;
  }
}

/** A TEST_TODO or custom check that takes over the failures of the checks made inside it. */
export interface Collector {
  open: boolean;
  checks: number;
  failed: boolean;
  /** Lines to print under the custom check's own failure; a todo prints none. */
  lines: Detail[] | undefined;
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

const { AsyncLocalStorage } = process.getBuiltinModule("node:async_hooks");

/** The scope that the running code was started in. */
export const scopes = new AsyncLocalStorage<Scope | undefined>();

/** The group that started the running code. It may have ended, or be of an earlier file. */
export const startingGroup = new AsyncLocalStorage<Group>();

/** That group, if it is of this file. */
export function currentGroup(): Group | undefined {
  const group = startingGroup.getStore();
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

/** Calls user code so that its checks go to `test`. Stack traces are cut at this function's name. */
export function runAsTest(test: Test, code: () => unknown): unknown {
  return scopes.run(new Scope(test), code);
}

/** The scope of the code that is running now, if a test has set it going. */
export function ownScope(): Scope | undefined {
  return scopes.getStore() ?? currentSection().block;
}

/**
 * The scope that a check made now belongs to. A listener runs as part of whoever emits the event,
 * such as a client opened for the whole file; if that is no test, it goes to the only one running.
 */
export function currentScope(): Scope | undefined {
  const scope = ownScope();
  if (scope) return scope;
  const [test, another] = currentFile().running;
  const adopts = test && !another && test.kind !== "teardown";
  return adopts && isEmittingEvent() ? new Scope(test) : undefined;
}
