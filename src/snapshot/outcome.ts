// What the two snapshot checks share: when they compare, and how they report.

import { reportCall } from "../checks/report.ts";
import { withRealBuiltIns } from "../checks/values/unpatched.ts";
import { Result } from "../core/records.ts";
import { type Detail, detail } from "../protocol/failure.ts";
import { type Check, explainer } from "../runtime/explainer.ts";
import type { Api } from "../runtime/failures.ts";
import { currentScope, type Scope } from "../runtime/scope.ts";
import { show } from "../runtime/show-value.ts";

/** Why a snapshot check fails. */
export type Mismatch = Pick<Check, "details" | "misused">;

/** A failure that no update would mend. */
export function refusal(text: string): Mismatch {
  return { details: () => [detail("note", text)], misused: true };
}

/** The refusal of a value that could not be serialized. */
export function unstorable(error: unknown): Mismatch {
  const why = error instanceof Error ? error.message : show(error);
  return refusal(`the value cannot be stored: ${why}`);
}

/** Shows how a value's text has changed, or else the value. */
export function change(value: unknown, stored: string | undefined, actual: string): Detail {
  if (stored === undefined || stored === actual) return detail("actual", show(value));
  return explainer().diffLines(stored, actual, "- stored, + actual");
}

/** What to do about a snapshot that does not match. */
export function updateHint(stored: unknown): string {
  if (stored === undefined) return "the snapshot is missing; --update writes it";
  return "if the change is right, run with --update";
}

/** Runs `compare` if the check counts, and reports the outcome at the caller of `check`. */
export function conclude(
  check: Api,
  wording: Pick<Check, "quotation" | "standIn">,
  compare: (scope: Scope) => Mismatch | undefined,
): boolean {
  const scope = currentScope();
  const counts = scope && scope.test.phase !== "ended" && scope.test.result !== Result.skip;
  const mismatch = counts ? withRealBuiltIns(() => compare(scope)) : undefined;
  return reportCall(check, [], !mismatch, { ...wording, ...mismatch });
}
