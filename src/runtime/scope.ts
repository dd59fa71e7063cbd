// Which test the running code belongs to.
import { currentFile, type Test } from "../core/records.ts";
import type { Detail } from "../protocol/failure.ts";
import { isEmittingEvent } from "../system/internals/frames.ts";
import { currentSection, type Section } from "./groups/sections.ts";

/** A TEST_TODO or custom check that takes over the failures of the checks made inside it. */
export interface Collector {
  open: boolean;
  checks: number;
  failed: boolean;
  /** Lines to print under the custom check's own failure; a todo prints none. */
  lines: (string | Detail)[] | undefined;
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

/** The scope that the running code was started in. */
export const scopes = new (process.getBuiltinModule("node:async_hooks").AsyncLocalStorage)<
  Scope | undefined
>();

/** The open TEST_RUN of the file, and of each group. It takes the checks that have no other scope. */
export const blocks = new Map<Section, Scope>();

/** Runs code in a scope, which then follows its callbacks and awaits. */
export function runInScope<Value>(scope: Scope, code: () => Value): Value {
  return scopes.run(scope, code);
}

/** Calls user code so that its checks go to `test`. Stack traces are cut at this function's name. */
export function runAsTest(test: Test, code: () => unknown): unknown {
  return scopes.run(new Scope(test), code);
}

/** The scope of the code that is running now, if a test has set it going. */
export function ownScope(): Scope | undefined {
  return scopes.getStore() ?? blocks.get(currentSection());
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
