// The `--timings` file: the milliseconds of each test file, by its path from the project's root.
import type { FileEndEvent } from "../../protocol/events.ts";
import { decodeText } from "../../system/encoding.ts";
import { UsageError } from "../../system/errors.ts";
import { kindOf } from "../../system/files.ts";
import { fs, path } from "../../system/node.ts";
import { displayPath } from "../../system/paths.ts";
import { projectRoot } from "../../system/project.ts";
import { orRefuse } from "../../system/refusal.ts";
import { writeUserFile } from "../../system/user-files.ts";

/** A time that has changed by less than this share stays, so that a committed file seldom changes. */
const NOISE = 0.2;

/** A file's name from the project's root, which is the same on every machine. */
export function portableName(file: string, root: string): string {
  return displayPath(path.resolve(file), root);
}

/** Undefined if there is no such file yet. Refuses one that holds anything else. */
export function readTimings(file: string, readsPipe = false): Map<string, number> | undefined {
  if (!kindOf(file)) return undefined;
  const content: unknown = orRefuse(`--timings: cannot read ${file}`, () => {
    // A device, such as a terminal, is only written to; and so is a pipe, unless a shard reads it.
    const stats = fs.statSync(file);
    const isOutlet = stats.isCharacterDevice() || (stats.isFIFO() && !readsPipe);
    const text = isOutlet ? "" : decodeText(fs.readFileSync(file));
    return JSON.parse(text.trim() || "{}");
  });
  const isTable = typeof content === "object" && content !== null && !Array.isArray(content);
  const entries = isTable ? Object.entries(content as object) : [];
  if (!isTable || entries.some(([, time]) => !Number.isFinite(time) || time < 0))
    throw new UsageError(`--timings: ${file} must look like { "t/t-a.ts": 1200 }`);
  const [garbled] = entries.find(([name]) => name.includes("\ufffd")) ?? [];
  if (garbled) throw new UsageError(`--timings: ${file} is not UTF-8 or UTF-16, at ${garbled}`);
  return new Map(entries);
}

/** Adds the times of a run, and forgets the files that are gone. */
export function saveTimings(file: string, results: FileEndEvent[]): void {
  const root = projectRoot();
  const earlier = readTimings(file) ?? new Map<string, number>();
  const timings = new Map([...earlier].filter(([name]) => kindOf(path.join(root, name))));
  for (const result of results) {
    const name = portableName(result.file, root);
    const time = Math.round(result.duration);
    const known = earlier.get(name);
    timings.set(name, known && Math.abs(time - known) < known * NOISE ? known : time);
  }
  const sorted = [...timings].sort(([a], [b]) => (a < b ? -1 : 1));
  writeUserFile(file, `${JSON.stringify(Object.fromEntries(sorted), null, 2)}\n`);
}
