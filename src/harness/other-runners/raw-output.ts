// What `--raw` prints of a node:test or tape file.
import { parseRecord } from "../../protocol/records.ts";
import { areCommentsHidden, isSet } from "../../protocol/settings.ts";
import { parseTestLine } from "../../protocol/tap-reading.ts";
import { comment } from "../../protocol/tap-writing.ts";
import { print, printError, warn } from "../../system/command-output.ts";
import { decodeText } from "../../system/encoding.ts";
import type { Sorted } from "./sort-output.ts";

const printPlainly = (line: string): void => print(`${line}\n`);

/**
 * prove stops reading at YAML that it cannot parse, as that of most failures is, so it gets comments
 * instead. It hides those, so a failure's also go to standard error.
 */
function printingForProve(): (line: string) => void {
  let failure: string | undefined;
  /** The line that will end the open YAML block. */
  let end: string | undefined;
  return (line) => {
    if (end === undefined && line.trim() !== "---") {
      const test = parseTestLine(line.trim(), 13);
      failure = test && !test.ok && test.directive !== "todo" ? line : undefined;
      return printPlainly(line);
    }
    print(comment(line));
    if (failure && areCommentsHidden()) printError(comment(end === undefined ? failure : line));
    if (end === undefined) end = line.replace("---", "...");
    else if (line === end) end = undefined;
  };
}

/** Plain TAP, in which what the tests logged is comments. */
export function toStandardOutput(file: string): Sorted {
  const printLine = isSet("HARNESS_ACTIVE") ? printingForProve() : printPlainly;
  return {
    runner: (line) => parseRecord(line) || printLine(line),
    logged: (line) => print(comment(line)),
    notice: (text) => warn(`${file}: ${text}`),
    unsorted: (bytes) => print(decodeText(bytes)),
  };
}
