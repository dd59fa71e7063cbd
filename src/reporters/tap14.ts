// TAP 14: a subtest for each file and each group, and YAML after each failure.
import type { Listener } from "../protocol/events.ts";
import { PATH_SEPARATOR } from "../protocol/other-runners.ts";
import { parseTestLine } from "../protocol/tap-reading.ts";
import { planLine, resultLine, type Status } from "../protocol/tap-writing.ts";
import { print } from "../system/command-output.ts";
import { comments, type Result, type TapFormat, type TapOptions, tapStream } from "./tap-stream.ts";
import { reasonOf } from "./wording.ts";
import { yamlBlock } from "./yaml-block.ts";

/** The stream itself, or a subtest that is open. A file's `id` is its name. */
interface Level {
  id?: string | number;
  name: string;
  count: number;
  failed: boolean;
}

/** In TAP 14, `\#` is the only way to write a `#`. */
function line14(...args: Parameters<typeof resultLine>): string {
  return resultLine(...args).replace(/\\\\|\\x23/g, (found) => (found[1] === "x" ? "\\#" : found));
}

/** A description, less the names of the groups that hold the test. */
function ownName({ description, groups = [] }: Result): string {
  const path = groups.map(([, name]) => name + PATH_SEPARATOR).join("");
  const start = path.trimStart();
  return description.startsWith(start) ? description.slice(start.length) : description;
}

/** Events in, nested TAP on standard output. */
export function tap14Reporter(options: TapOptions): Listener {
  const top: Level = { name: "", count: 0, failed: false };
  const open: Level[] = [];

  const write = (text: string): void => print(text.replace(/^(?=.)/gm, "    ".repeat(open.length)));
  const writeResult = (status: Status, name: string, reason?: string): void => {
    const level = open.at(-1) ?? top;
    level.failed ||= status === "fail";
    write(line14(status, ++level.count, name, reason));
  };
  const close = (skipReason?: string): void => {
    const { name, count, failed } = open.at(-1) as Level;
    write(planLine(count));
    open.pop();
    writeResult(failed ? "fail" : skipReason === undefined ? "pass" : "skip", name, skipReason);
  };
  /** Ends and starts subtests, until those of this file and these groups are open. */
  const enter = ({ file, groups = [] }: Partial<Result>): void => {
    const path = file === undefined || options.raw ? groups : [[file, file] as const, ...groups];
    while (open.some(({ id }, depth) => id !== path[depth]?.[0])) close();
    for (const [id, name] of path.slice(open.length)) {
      // A comment has no escapes, and must match what is read of the line that ends the subtest.
      const title = parseTestLine(line14("pass", 0, name.trim()).trimEnd(), 14)?.description;
      write(title ? `# Subtest: ${title}\n` : "# Subtest\n");
      open.push({ id, name: name.trim(), count: 0, failed: false });
    }
  };

  const format: TapFormat = {
    version: 14,
    result(result) {
      const { status, notes } = result;
      enter(result);
      if (status !== "fail") write(comments(notes));
      // A skipped file has no tests, and its subtest's own line says why.
      if (status === "skip" && result.type !== "test") return;
      writeResult(status, ownName(result), reasonOf(result));
      if (status === "fail") write(yamlBlock(result));
    },
    remark(lines, file) {
      enter({ file });
      write(comments(lines));
    },
    fileEnd: ({ status, reason = "" }) =>
      options.raw || close(status === "skip" ? reason : undefined),
    finish: (planFor, notices) => print(comments(notices) + planFor(top.count)),
  };
  return tapStream(format, options);
}
