// What the runtime asks of explain/, which stands above it and is loaded on the first failure.

import type { Position } from "../system/stack.ts";

/** A call in a source file. */
export interface Call {
  /** From the function's name to the closing parenthesis. */
  text: string;
  args: string[];
}

/** A call's name, and the offsets of its arguments in the source. */
export interface CallSpans {
  name: string;
  args: { start: number; end: number; isText: boolean }[];
}

/** What `explain/` does for the runtime. */
export interface Explainer {
  findCall(source: string, position: Position, chain?: boolean): Call | undefined;
  findArguments(source: string, position: Position): CallSpans | undefined;
  compareValues(left: unknown, right: unknown): string[];
  /** An object on one line. */
  printLine(value: object): string;
  diffLines(left: string, right: string, legend?: string): string[];
  endsAwaitingWithTestDone(source: string): boolean;
}

let load: () => Explainer | null = () => null;

/** Says how to get the explainer. */
export function provideExplainer(loader: typeof load): void {
  load = loader;
}

/** The explainer, if it is there. */
export function explainer(): Explainer | null {
  return load();
}
