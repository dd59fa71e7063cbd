// One JSON object a line.
import type { Listener } from "../protocol/events.ts";
import { asReport } from "../protocol/views.ts";
import { print } from "../system/command-output.ts";

const ONLY_FOR_REPORTERS = Object.fromEntries(
  ["headlines", "selectable", "selector", "only", "flat", "loading"].map((field) => [
    field,
    undefined,
  ]),
);

/** Events in, their documented fields on standard output. */
export const jsonReporter: Listener = asReport((event) =>
  print(`${JSON.stringify({ ...event, ...ONLY_FOR_REPORTERS })}\n`),
);
