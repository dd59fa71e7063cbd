// Phrases that several reports share.
import type { Counts, FileEndEvent } from "../protocol/events.ts";
import { withoutInternals } from "./crash-output.ts";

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

/** What a file printed that belongs to none of its tests. */
export function leftoverOutput({ notes, stderr }: FileEndEvent): string[] {
  return [...notes, ...withoutInternals(stderr)];
}
