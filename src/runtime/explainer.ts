// What the runtime and the checks ask of explain/, which stands above them. They decide, and it
// words; so it is loaded on the first failure.
import type { Test } from "../core/records.ts";
import type { Detail, Failure } from "../protocol/failure.ts";
import type { CallText } from "../syntax/call-text.ts";
import { type Ending, unlessThrown } from "../system/attempt.ts";
import type { Position, Stack } from "../system/stack.ts";

/** A call in a source file. */
export type Call = Omit<CallText, "call">;

/** What a check takes on each side. */
export type Operand = "integer" | "character" | "string";

/** Whether a check takes a value. */
export type Guard = (value: unknown) => boolean;

/** What to quote of a call: all of it, its chain of methods, or text made from its parts. */
export type Quotation = "call" | "chain" | ((call: Call) => string | undefined);

/** A check, as far as a message needs it. Nothing here is computed for a check that passes. */
export interface Check {
  /** The frames from the check's caller outwards. */
  stack: Stack;
  /** A location that the user gave, in place of the stack's. */
  location?: string;
  quotation?: Quotation;
  /** The text when the source cannot be read. */
  standIn: () => string;
  operator?: string;
  /** What to print under a failure. */
  details?: () => Detail[];
  /** The check was used wrongly, which no TEST_TODO excuses. A text is the hint to print. */
  misused?: boolean | string;
}

/** Each function is described where explain/ defines it. */
export interface Explainer {
  thrownFailure(value: unknown, lead: string, fallback?: string): Failure;
  thrownDetails(value: unknown): Detail[];
  checkFailure(check: Check, test: Test): Failure;
  strayFailure(check: Check, held: boolean, late?: Test): Failure;
  innerLines(check: Check): Detail[];
  textOf(check: Check): string;
  quoteCall(position: Position | undefined, how: Quotation): string | undefined;
  printLine(value: object): string;
  compareValues(left: unknown, right: unknown): Detail[];
  diffLines(left: string, right: string, legend: string): Detail;
  describeCondition(more: unknown[]): Detail[];
  describeUnfit(a: unknown, b: unknown, fits: Guard, wanted: Operand): Detail[];
  describeGap(a: number, b: number, allowed: number): string;
  describeIdentity(left: unknown, right: unknown): Detail[];
  describeClasses(value: unknown, Class: unknown): Detail[];
  describeWrongError(error: unknown, expected: unknown, match: Ending): Detail[];
  describeAssertion(error: unknown, path: string[], args: unknown[]): Detail[];
}

let load: () => Explainer;

/** Says how to get the explainer. */
export function provideExplainer(loader: typeof load): void {
  load = loader;
}

/** Loads the explainer. */
export function explainer(): Explainer {
  return load();
}

/** A failure in the explainer's words, or in `plain` ones if no file can be loaded any more. */
export function explained(explain: (words: Explainer) => Failure, plain: () => string): Failure {
  return unlessThrown(() => explain(load())) ?? { message: plain() };
}
