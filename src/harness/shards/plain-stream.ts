// Finds the test files in a shard's TAP lines. That is all there is to go by when the stream has no
// records: version 0.1 wrote it, or it was cut short.
import { type FileEndEvent, noCounts, type TestEvent } from "../../protocol/events.ts";
import { JsonSpool } from "../../system/spool.ts";
import type { Account, StoredFile } from "./records.ts";

/** How the line starts that stands for a fault of a whole file. */
const FAULT =
  /^(exited with status \d|killed by SIG|timed out after|interrupted by SIG|cannot (run|start) |no output$|no plan$|no tests and no plan$|planned \d+ tests but)/;

function newFile(file: string): StoredFile {
  const verdict = { type: "file-end", file, status: "pass", counts: noCounts() } as const;
  const result: FileEndEvent = { ...verdict, notes: [], stderr: [], notices: [], duration: 0 };
  return { result, tests: new JsonSpool() };
}

/** Gives the next test of a flat stream back to its file. */
export function addPlainTest({ files, problems }: Account, test: TestEvent): void {
  const { status, notes } = test;
  const [, named = test.description] = /^(.+?): /.exec(test.description) ?? [];
  const file = test.origin ?? named;
  const description = test.description.slice(file.length + 2);
  if (status === "fail" && !test.origin && description === "") {
    problems.push(test.description);
    return;
  }
  if (files.at(-1)?.result.file !== file) files.push(newFile(file));
  const { result, tests } = files.at(-1) as StoredFile;
  if (status === "fail") result.status = "fail";
  if (status === "fail" && FAULT.test(description)) {
    Object.assign(result, { problem: description, notes, headlines: test.headlines });
  } else if (status === "skip" && description === "" && tests.count === 0) {
    Object.assign(result, { status, reason: test.reason, notes });
  } else {
    if (result.status === "skip") Object.assign(result, { status: "pass", reason: undefined });
    result.counts[status]++;
    const number = tests.count + 1;
    tests.add({ ...test, file, description, number, selectable: false, origin: file });
  }
}
