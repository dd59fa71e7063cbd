// One JSON object a line.
import type { Listener } from "../protocol/events.ts";
import { failureFields } from "../protocol/failure.ts";
import { print } from "../system/command-output.ts";

const ONLY_FOR_REPORTERS = Object.fromEntries(
  ["groups", "headlines", "selectable", "selector", "only", "flat", "loading", "exitStatus"].map(
    (field) => [field, undefined],
  ),
);

/** Events in, their documented fields on standard output. */
export const jsonReporter: Listener = (event) => {
  const failures = event.type === "test" ? event.failures?.map(failureFields) : undefined;
  print(`${JSON.stringify({ ...event, ...ONLY_FOR_REPORTERS, failures })}\n`);
};
