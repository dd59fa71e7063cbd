// What the reports for other programs call a test.
import type { TestEvent } from "../protocol/events.ts";

/** A test's file, and its name in there. In a shard's stream on standard input, the line has both. */
export function identify(test: TestEvent): { file: string; name: string } {
  const file = test.origin ?? test.file;
  const name = file === test.file ? test.description : test.description.slice(file.length + 2);
  return { file, name: name || `test ${test.number}` };
}
