// What a run writes is no change that calls for another.
import { fs } from "../../system/node.ts";
import { isBelow, pathKey } from "../../system/paths.ts";
import { coverageDirectory } from "../coverage/scope.ts";
import type { Options } from "../options/table.ts";
import { realPath } from "./real-path.ts";

/** The options that name what a run writes. */
export type OutputOptions = Pick<Options, "junit" | "tee" | "timings" | "coverage" | "coverageDir">;

/** Whether the command's output or errors go to this file, as with `> shard-1.tap`. */
function isRedirectedTo(file: string): boolean {
  try {
    const { dev, ino } = fs.statSync(file, { bigint: true });
    return [1, 2]
      .map((descriptor) => fs.fstatSync(descriptor, { bigint: true }))
      .some((stream) => stream.isFile() && ino > 0 && stream.ino === ino && stream.dev === dev);
  } catch {
    return false;
  }
}

/** Gives a test of whether a real path is one of the reports that this run writes. */
export function ownOutput(options: OutputOptions): (file: string) => boolean {
  const { junit, tee, timings, coverage } = options;
  const here = pathKey(realPath("."));
  const places = [junit, tee, timings, coverage && coverageDirectory(options)]
    .flatMap((place) => (place ? [pathKey(realPath(place))] : []))
    // `--tee .` does not make the whole project a report.
    .filter((place) => here !== place && !isBelow(here, place));
  return (file) =>
    places.some((place) => pathKey(file) === place || isBelow(pathKey(file), place)) ||
    isRedirectedTo(file);
}
