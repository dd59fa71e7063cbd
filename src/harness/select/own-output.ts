// What a run writes is no change that calls for another.
import { fs, path } from "../../system/node.ts";
import { isBelow, pathKey } from "../../system/paths.ts";
import { coverageDirectory } from "../coverage/scope.ts";
import type { Options } from "../options/table.ts";
import { teePath } from "../run/tee.ts";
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

/** Gives a test of whether a real path is one of the reports that a run of these files writes. */
export function ownOutput(tests: string[], options: OutputOptions): (file: string) => boolean {
  const { junit, tee, timings, coverage } = options;
  // A report's directory may hold the user's own files too, as with `--tee t`.
  const teed = tee ? tests.map((test) => teePath(realPath(tee), test)) : [];
  const covered = coverage ? ["coverage.txt", "lcov.info", "lcov-report"] : [];
  const places = [
    junit,
    timings,
    ...covered.map((name) => path.join(coverageDirectory(options), name)),
  ].flatMap((place) => (place ? pathKey(realPath(place)) : []));
  const outputs = new Set(teed.flatMap((base) => [pathKey(`${base}.tap`), pathKey(`${base}.err`)]));
  return (file) => {
    const key = pathKey(file);
    const isReport = places.some((place) => key === place || isBelow(key, place));
    return isReport || outputs.has(key) || isRedirectedTo(file);
  };
}
