// The failures of node:test and tape, in their words: "actual" and "expected".
import { type Detail, detail, type Failure } from "../protocol/failure.ts";
import { util } from "../system/node.ts";
import { isError } from "../system/value-types.ts";
import { decodeAssertion } from "./assertion-errors.ts";
import { compareValues } from "./compare.ts";

/** An error's name, code and message, or any other value as Node itself shows it. */
export function printValue(value: unknown): string {
  if (!isError(value)) return util.inspect(value, { depth: 4, breakLength: 100 });
  const { name, message, code } = value as NodeJS.ErrnoException;
  const tag = code && !String(message).includes(code) ? ` [${code}]` : "";
  return `${name}${tag}${message ? `: ${String(message).trimEnd()}` : ""}`;
}

/** Both values, each under its name. */
export function printSides(actual: unknown, expected: unknown): Detail[] {
  return [detail("actual", printValue(actual)), detail("expected", printValue(expected))];
}

/** Two values that were to be equal, where they first differ, and a diff. */
export function compareSides(actual: unknown, expected: unknown): Detail[] {
  if (!util.isDeepStrictEqual(actual, expected))
    return compareValues(actual, expected, ["actual", "expected"]);
  const note = detail("note", "they are alike, but not the same object");
  return [...printSides(actual, expected), note];
}

/** What an error of node:assert or chai says, with no place. Without `details`, it has no sides. */
export function assertionFailure(thrown: unknown): Failure | undefined {
  const failed = decodeAssertion(thrown);
  if (!failed || failed.library === "jest") return undefined;
  const { claim, operator, actual, expected, isGenerated } = failed;
  const whole = failed.message.replaceAll("\n\n", "\n");
  // Node quotes the call of assert.ok, but on Node 20 it quotes some other line of a compiled file.
  if (claim === "truthy") {
    const message = isGenerated ? "expected a truthy value" : whole;
    return { message, operator, details: printSides(actual, true) };
  }
  if (claim !== "same" || Object.is(actual, expected)) return { message: whole, operator };
  // Node's message ends in its own diff, even after a message of the user's.
  const [own = ""] = whole.split(/\n(?:\+ actual - expected\n|.* !== .*\n$)/);
  const message = isGenerated ? `assert.${operator === "==" ? "equal" : operator} failed` : own;
  return { message, operator, details: compareSides(actual, expected) };
}
