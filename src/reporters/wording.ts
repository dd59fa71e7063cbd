// Phrases that several reports share.
import type { Counts, FileEndEvent } from "../protocol/events.ts";

/** `3 passed, 1 failed`, and the skips and todos if there are any. */
export function describeCounts({
  pass,
  fail,
  skip,
  todo = 0,
}: Omit<Counts, "todo"> & { todo?: number }): string {
  return `${pass} passed, ${fail} failed${skip ? `, ${skip} skipped` : ""}${todo ? `, ${todo} todo` : ""}`;
}

/** Why a run that was not refused has no files. */
export function whyNoFiles(sharded: boolean): string {
  return sharded ? "this shard has no files" : "no file failed last time";
}

/** What a crashed Node printed, less the lines that are about Node's own insides. */
function withoutInternals(lines: string[]): string[] {
  const text = lines
    .join("\n")
    .replace(/^node:internal\/\S+\n.*\n *\^+$/gm, "")
    .replace(
      /\n +at .*(node:[\w/]+|[\\/](tapcheck|tsx)[\\/]dist[\\/]\S+):\d+:\d+\)?(?=( \{)?$)/gm,
      "",
    )
    .replace(/^Node\.js v[\d.]+$/m, "")
    .replace(/^\n+/, "")
    .trimEnd();
  return text === "" ? [] : text.split("\n");
}

/** What a file printed that belongs to none of its tests. */
export function leftoverOutput({ notes, stderr }: FileEndEvent): string[] {
  return [...notes, ...withoutInternals(stderr)];
}
