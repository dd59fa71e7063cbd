// What the runtime asks of explain/, which stands above it and is loaded on the first failure.

import type { Detail } from "../protocol/failure.ts";
import type { Frame, Position } from "../system/stack.ts";
import type { Thrown } from "./thrown.ts";

/** A call in a source file. */
export interface Call {
  /** From the function's name to the closing parenthesis. */
  text: string;
  args: string[];
}

/** What `explain/` does for the runtime and the checks. Each function is described there. */
export interface Explainer {
  findCall(source: string, position: Position, chain?: boolean): Call | undefined;
  printLine(value: object): string;
  compareValues(left: unknown, right: unknown): Detail[];
  diffLines(left: string, right: string, legend: string): Detail;
  describeCondition(more: unknown[]): Detail[];
  describeClasses(value: unknown, Class: unknown): Detail[];
  copyHints(values: unknown[]): Detail[];
  describeAssertion(error: unknown, path: string[], args: unknown[]): Detail[];
  describeBareAssertion(error: Thrown, top: Position): Detail[] | undefined;
  errorNotes(error: Thrown, top: Position | undefined): Detail[];
  encodingNote(frame: Frame | undefined): Detail[];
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
