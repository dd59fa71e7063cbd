// What the error in one of node:test's failures says.
import type { Location } from "../../../protocol/events.ts";
import {
  bothValues,
  causesOf,
  difference,
  type Failure,
  failureAt,
  gistOf,
  placesIn,
} from "./failure.ts";

/** node:test wraps whatever was thrown in one of these. */
export interface TestFailure extends Error {
  failureType?: string;
}

/** The operators of node:assert that want two values to be equal. */
const EQUALITY = /^(==|===|equal|strictEqual|deepEqual|deepStrictEqual)$/;
/** The failures whose cause is something that the user's code threw. */
const THROWN = ["testCodeFailure", "hookFailed", "uncaughtException", "unhandledRejection"];
const PREFIXES: Record<string, string> = {
  uncaughtException: "uncaught",
  unhandledRejection: "unhandled rejection:",
};

/** Whether an assertion's two values are worth a diff. Other libraries, such as chai, say so. */
function comparesValues(error: Record<string, unknown>): boolean {
  const { operator, actual, expected, showDiff } = error;
  if (!("actual" in error && "expected" in error) || Object.is(actual, expected)) return false;
  return operator === undefined ? showDiff === true : EQUALITY.test(String(operator));
}

/** Words a failure. `declared` is where the test is, for an error that has no place of its own. */
export function describeFailure(error: TestFailure, declared: Location | undefined): Failure {
  const type = error.failureType ?? "testCodeFailure";
  const wrapped = "failureType" in error && "cause" in error;
  const thrown = wrapped ? error.cause : error;
  const own = placesIn(thrown);
  const places = own.length > 0 || !declared ? own : [declared];
  if (!THROWN.includes(type)) return failureAt(declared ? [declared] : own, error.message);
  const fields = Object(thrown);
  const hook = type === "hookFailed" ? `${error.message}: ` : "";
  if (!/^AssertionError/.test(String(fields.name))) {
    const text = `${hook}${PREFIXES[type] ?? "threw"} ${gistOf(thrown)}`;
    return failureAt(places, text, causesOf(thrown));
  }
  const message = String(fields.message).replaceAll("\n\n", "\n");
  // assert.ok(value) gives itself out as `value == true`. Node quotes the call, but on Node 20 it
  // quotes some other line of a compiled file, so the report's own excerpt does that job.
  if (fields.operator === "==" && fields.expected === true) {
    const text = fields.generatedMessage ? "expected a truthy value" : message;
    return failureAt(places, hook + text, bothValues(fields.actual, true));
  }
  if (!comparesValues(fields)) return failureAt(places, hook + message, causesOf(thrown));
  // Node's message ends in its own diff, even after a message of the user's.
  const text = fields.generatedMessage
    ? `assert.${String(fields.operator).replace(/^==$/, "equal")} failed`
    : message.split(/\n(?:\+ actual - expected\n|.* !== .*\n$)/)[0];
  return failureAt(places, hook + text, difference(fields.actual, fields.expected));
}
