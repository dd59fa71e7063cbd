// What the error in one of node:test's failures says.
import type { Failure } from "../../../protocol/failure.ts";
import { loadPart } from "../../../system/parts.ts";
import { errorDetails, failureAt, placesIn } from "./failure.ts";

/** node:test wraps whatever was thrown in one of these. */
export interface TestFailure extends Error {
  failureType?: string;
}

/** The failures whose cause is something that the user's code threw, and the word for each. */
const THROWN: Record<string, string> = {
  testCodeFailure: "threw",
  hookFailed: "threw",
  uncaughtException: "uncaught",
  unhandledRejection: "unhandled rejection:",
};

/** Words a failure. `declared` is where the test is, for an error that has no place of its own. */
export function describeFailure(error: TestFailure, declared: string | undefined): Failure {
  const { failureType = "testCodeFailure" } = error;
  const thrown = "failureType" in error && "cause" in error ? error.cause : error;
  const own = placesIn(thrown);
  const verb = THROWN[failureType];
  return failureAt(declared && !(verb && own.length > 0) ? [declared] : own, () => {
    if (!verb) return { message: error.message };
    const { assertionFailure, printValue } = loadPart("explain");
    const failure = assertionFailure(thrown) ?? { message: `${verb} ${printValue(thrown)}` };
    // For a root hook, node:test only repeats the message of what was thrown.
    const namesHook = failureType === "hookFailed" && error.message !== Object(thrown).message;
    const hook = namesHook ? `${error.message}: ` : "";
    const details = failure.details ?? errorDetails(thrown);
    return { ...failure, message: hook + failure.message, details };
  });
}
