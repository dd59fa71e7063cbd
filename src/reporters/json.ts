// One JSON object a line.
import type { Listener } from "../protocol/events.ts";
import { print } from "../system/command-output.ts";

/** Events in, their documented fields on standard output. */
export const jsonReporter: Listener = (event) =>
  print(`${JSON.stringify({ ...event, headlines: undefined, selectable: undefined })}\n`);
