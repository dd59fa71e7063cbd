// Words a failed check: its text, its place and its callers.

import { currentFile, type Test } from "../core/records.ts";
import { type Detail, detail, type Failure, failureText } from "../protocol/failure.ts";
import type { Check } from "../runtime/explainer.ts";
import { isUserFile, locate, positionOf, showPosition } from "../runtime/location.ts";
import { nameOf } from "../runtime/owners.ts";
import { unlessThrown } from "../system/attempt.ts";
import { pathOf } from "../system/paths.ts";
import { readBytes } from "../system/real-fs.ts";
import type { Frame, Stack } from "../system/stack.ts";
import { quoteCall } from "./call.ts";

/** The check's text: the user's own if it can be read. */
export function textOf({ quotation, stack, standIn }: Check): string {
  return (quotation && quoteCall(positionOf(stack[0]), quotation)) ?? standIn();
}

function detailsOf({ details, misused }: Check): Detail[] {
  const hints = typeof misused === "string" ? [detail("hint", misused)] : [];
  return [...(details?.() ?? []), ...hints];
}

/** What a check that has failed inside a custom one adds to the failure of that. */
export function innerLines(check: Check): Detail[] {
  return [detail("where", textOf(check)), ...detailsOf(check)];
}

function inSameFunction(one: Frame, other: Frame): boolean {
  return (
    one.getFileName() === other.getFileName() &&
    one.getFunctionName() === other.getFunctionName() &&
    one.getEnclosingLineNumber?.() === other.getEnclosingLineNumber?.() &&
    one.getEnclosingColumnNumber?.() === other.getEnclosingColumnNumber?.()
  );
}

/** `path:line` of each of the user's frames, as far out as the test's body. */
function userLocations(stack: Stack, { kind, site }: Test): string[] {
  const locations: string[] = [];
  for (const frame of stack) {
    if (frame.getFunctionName() === "runAsTest") break;
    const position = isUserFile(frame.getFileName()) && positionOf(frame);
    if (position) locations.push(showPosition(position));
    if (kind === "block" && site?.[0] && inSameFunction(frame, site[0])) break;
  }
  return locations;
}

/** Whether the file that a frame is in has bytes that are not UTF-8. */
function isMisencoded(frame: Frame | undefined): boolean {
  const file = positionOf(frame)?.file ?? "";
  const bytes = unlessThrown(() => readBytes(pathOf(file)));
  return bytes !== undefined && !process.getBuiltinModule("node:buffer").isUtf8(bytes);
}

/** The failure of a check in a test. */
export function checkFailure(check: Check, test: Test): Failure {
  const [first, ...stack] = userLocations(check.stack, test);
  const place = check.location ?? first ?? locate(check.stack);
  const text = textOf(check);
  const details = detailsOf(check);
  if (text.includes("\ufffd") && isMisencoded(check.stack[0])) {
    details.push(detail("note", "the source file is not saved as UTF-8"));
  }
  const message = `check "${text}" failed at ${place}`;
  return { message, place, operator: check.operator, details, stack };
}

/** Why a check may have come with no test, or after its own, while another test is running. */
function strayHints(late?: Test): string[] {
  const [running] = currentFile().running;
  if (!running) return [];
  if (late?.kind === "block" && running.kind === "block") {
    return ["an earlier block left this callback, or a helper called TEST_RUN after an await"];
  }
  const starter = late ? `test ${late.number}` : "no test";
  return [
    `a callback belongs to the test that started what calls it: here ${starter}, not test ${running.number}`,
    "await it in its own test, or let it collect values that the test's body checks",
  ];
}

/** The file's failure for a check that has no test, or is `late` for its own. */
export function strayFailure(check: Check, held: boolean, late?: Test): Failure {
  const place = check.location ?? locate(check.stack);
  const when = late ? `after ${nameOf(late)} ended` : "outside of test";
  const details = late && (held ? [] : [detail("", failureText(checkFailure(check, late)))]);
  return { message: `BUG: check ${when} at ${place}`, place, details, hints: strayHints(late) };
}
