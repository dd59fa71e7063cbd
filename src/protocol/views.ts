// A node:test or tape file is told twice: by its TAP lines, and by its leaf tests. A reporter
// listens to one of the two.
import type { Listener } from "./events.ts";

/** Passes on the events of TAP lines, which the flat stream repeats. */
export function asFlatStream(listener: Listener): Listener {
  return (event) => {
    if (event.type === "test" && event.only === "reports") return;
    listener(event.type === "file-end" && event.flat ? { ...event, ...event.flat } : event);
  };
}

/** Passes on the events of leaf tests, which every other report shows. */
export function asReport(listener: Listener): Listener {
  return (event) => {
    if (event.type !== "test" || event.only !== "flat") listener(event);
  };
}
