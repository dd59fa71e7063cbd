// `--list-file`: paths in a file, however it was saved.

import { decodeText } from "../../system/encoding.ts";
import { UsageError } from "../../system/errors.ts";
import { kindOf } from "../../system/files.ts";
import { fs } from "../../system/node.ts";
import { withSlashes } from "../../system/paths.ts";
import { orRefuse } from "../../system/refusal.ts";

/** The paths that a file lists, one a line. "-" is standard input. */
export function readList(file: string): string[] {
  const source = file === "-" ? 0 : file;
  const bytes = orRefuse(`--list-file: cannot read ${file}`, () => fs.readFileSync(source));
  const lines = decodeText(bytes).split(/[\r\n]+/);
  const paths = lines
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"));
  if (paths.length === 0) throw new UsageError(`--list-file: ${file} names no files`);
  return paths.map((line) => {
    if (kindOf(line)) return line;
    if (line.includes("\ufffd"))
      throw new UsageError(`--list-file: ${file} is not UTF-8 or UTF-16, at ${line}`);
    // As Windows copies and lists paths.
    return withSlashes(line.replace(/^"(.*)"$/, "$1"));
  });
}
