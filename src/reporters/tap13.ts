// TAP 13, for the tools that grew up around tape. They take each comment for a heading, so the only
// comments are the names of files, and what is said of no failure goes to standard error.
import type { Listener } from "../protocol/events.ts";
import { comment, resultLine } from "../protocol/tap-writing.ts";
import { print, printError } from "../system/command-output.ts";
import { oneLine } from "../system/text.ts";
import { comments, flatName, type TapFormat, type TapOptions, tapStream } from "./tap-stream.ts";
import { reasonOf } from "./wording.ts";
import { yamlBlock } from "./yaml-block.ts";

/** These tools know no `\#`. They miss a directive after it, and tap-spec a line with `# word 1`. */
function hideHashes(line: string, all: boolean): string {
  return line.replace(/\\([\\#])(?=(\s)?)/g, (found, mark, space) =>
    mark === "#" && (all || space) ? "\\x23" : found,
  );
}

/** Events in, a flat stream with YAML after each failure on standard output. */
export function tap13Reporter(options: TapOptions): Listener {
  let count = 0;
  let heading: string | undefined;
  const remark = (lines: string[]): void => printError(comments(lines));
  const format: TapFormat = {
    version: 13,
    result(result) {
      const { file = "tapcheck", status, description, notes } = result;
      if (file !== heading) print(comment(oneLine(file)));
      heading = file;
      const name = options.raw ? description || file : flatName(result);
      // faucet takes a TODO that has no reason for a failure.
      const reason = reasonOf(result) || (status === "todo" ? "known to fail" : "");
      const line = resultLine(status, ++count, name, reason);
      print(hideHashes(line, status === "skip" || status === "todo"));
      if (status === "fail") print(yamlBlock(result));
      else if (status === "pass" && notes.length > 0) remark([`${name}:`, ...notes]);
    },
    remark: (lines, file) => lines.length > 0 && remark(file ? [`${file}:`, ...lines] : lines),
    finish(planFor, notices) {
      remark(notices);
      print(planFor(count));
    },
  };
  return tapStream(format, options);
}
