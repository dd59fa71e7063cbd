// The harness's reading of a stream, without a process, and of a file that it runs.
import { judge } from "../../src/harness/read/judge.ts";
import { LineSplitter } from "../../src/harness/read/lines.ts";
import { TapReader } from "../../src/harness/read/reader.ts";
import { eventsIn } from "./project.ts";

export function readTap(...chunks) {
  const tests = [];
  const reader = new TapReader("x.tap", (test) => tests.push(test));
  const splitter = new LineSplitter((line, cut) => reader.line(line, cut));
  for (const chunk of chunks) splitter.write(Buffer.from(chunk));
  splitter.end();
  return { ...judge("x.tap", reader.end(), {}, [], 0), tests };
}

/** The JSON events of a scratch project's one file: its tests, and its end. */
export function reportOf({ tapcheck }, args = []) {
  const { stdout } = tapcheck(["--reporter=json", ...args]);
  const events = eventsIn(stdout);
  return {
    tests: events.filter(({ type }) => type === "test"),
    end: events.find(({ type }) => type === "file-end"),
  };
}
