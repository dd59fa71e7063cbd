// What a run writes is no change that calls for another.
import { unlessThrown } from "../../system/attempt.ts";
import { fs, path } from "../../system/node.ts";
import { isBelow, pathKey } from "../../system/paths.ts";
import { coverageDirectory } from "../coverage/scope.ts";
import type { Options } from "../options/table.ts";
import { teePath } from "../run/tee.ts";
import { realPath } from "./real-path.ts";

/** Whether the command's output or errors go to this file, as with `> shard-1.tap`. */
function isRedirectedTo(file: string): boolean {
  const { dev, ino } = fs.statSync(file, { bigint: true });
  return [1, 2]
    .map((descriptor) => fs.fstatSync(descriptor, { bigint: true }))
    .some((stream) => stream.isFile() && ino > 0 && stream.ino === ino && stream.dev === dev);
}

/** Gives a test of whether a real path is one of the reports that a run of these files writes. */
export function ownOutput(tests: string[], options: Options): (file: string) => boolean {
  const { junit, tee, timings, coverage } = options;
  // A report's directory may hold the user's own files too, as with `--tee t`.
  const teed = tee ? tests.map((test) => teePath(realPath(tee), test)) : [];
  const covered = coverage ? ["coverage.txt", "lcov.info", "lcov-report"] : [];
  const reports = covered.map((name) => path.join(coverageDirectory(options), name));
  const places = [junit, timings, ...reports].flatMap((it) => (it ? pathKey(realPath(it)) : []));
  const outputs = new Set(teed.flatMap((base) => [pathKey(`${base}.tap`), pathKey(`${base}.err`)]));
  return (file) => {
    const key = pathKey(file);
    const isReport = places.some((place) => key === place || isBelow(key, place));
    return isReport || outputs.has(key) || unlessThrown(() => isRedirectedTo(file)) === true;
  };
}
