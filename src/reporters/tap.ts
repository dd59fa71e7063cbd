// git's format: one flat stream, in which comments explain the result that follows them.
import { type Listener, noCounts } from "../protocol/events.ts";
import { resultLine } from "../protocol/tap-writing.ts";
import { print } from "../system/command-output.ts";
import { comments, flatName, type TapFormat, type TapOptions, tapStream } from "./tap-stream.ts";
import { describeCounts } from "./wording.ts";

/** Events in, TAP with no version line on standard output. */
export function tapReporter(options: TapOptions): Listener {
  const tests = noCounts();
  const files = noCounts();
  let count = 0;
  const format: TapFormat = {
    result(result) {
      const { status, notes, reason } = result;
      tests[status]++;
      print(comments(notes) + resultLine(status, ++count, flatName(result), reason));
    },
    remark: (lines) => print(comments(lines)),
    fileEnd: ({ status }) => files[status]++,
    finish(planFor, notices) {
      const totals = [`files: ${describeCounts(files)}`, `tests: ${describeCounts(tests)}`];
      print(planFor(count) + comments([...notices, ...totals]));
    },
  };
  return tapStream(format, options);
}
