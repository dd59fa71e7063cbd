// Puts events in the order of the files, so that a report does not depend on how many ran at a time.
import { type FileEndEvent, type Listener, stopsRun, type TestEvent } from "../protocol/events.ts";
import { ensure } from "../system/maps.ts";
import { JsonSpool } from "../system/spool.ts";

/** Passes on each file's events in its turn. After a file that stops the run, only the run's end. */
export function inFileOrder(listener: Listener, immediate: boolean): Listener {
  const waiting = new Map<string, JsonSpool<TestEvent>>();
  const results = new Map<string, FileEndEvent>();
  let files: string[] = [];
  let turn = 0;

  /** At the end of the run, files that never ended are passed over. */
  const advance = (runIsOver: boolean): void => {
    for (; turn < files.length; turn++) {
      const file = files[turn] as string;
      const result = results.get(file);
      if (result || !runIsOver) waiting.get(file)?.drain(listener);
      results.delete(file);
      if (result) listener(result);
      else if (!runIsOver) return;
      if (result && stopsRun(result, immediate)) files = [];
    }
  };

  return (event) => {
    if (event.type === "test" && event.file !== files[turn]) {
      ensure(waiting, event.file, () => new JsonSpool()).add(event);
    } else if (event.type === "file-end") {
      results.set(event.file, event);
      advance(false);
    } else {
      if (event.type === "run-start") files = event.files;
      if (event.type === "run-end") advance(true);
      listener(event);
    }
  };
}
