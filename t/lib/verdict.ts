// The harness's reading of a stream, without a process.
import { judge } from "../../src/harness/read/judge.ts";
import { LineSplitter } from "../../src/harness/read/lines.ts";
import { TapReader } from "../../src/harness/read/reader.ts";

export function readTap(...chunks) {
  const tests = [];
  const reader = new TapReader("x.tap", (test) => tests.push(test));
  const splitter = new LineSplitter((line, cut) => reader.line(line, cut));
  for (const chunk of chunks) splitter.write(Buffer.from(chunk));
  splitter.end();
  return { ...judge("x.tap", reader.end(), {}, [], 0), tests };
}
