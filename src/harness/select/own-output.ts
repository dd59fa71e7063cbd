// What a run writes is no change that calls for another.
import { isBelow, pathKey } from "../../system/paths.ts";
import { coverageDirectory } from "../coverage/scope.ts";
import type { Options } from "../options/table.ts";
import { realPath } from "./real-path.ts";

/** Gives a test of whether a real path is one of the reports that these options write. */
export function ownOutput(options: Options): (file: string) => boolean {
  const places = [
    options.junit,
    options.tee,
    options.timings,
    options.coverage && coverageDirectory(options),
  ]
    .flatMap((place) => (place ? [pathKey(realPath(place))] : []))
    // `--tee .` does not make the whole project a report.
    .filter((place) => !isBelow(pathKey(realPath("file")), place));
  return (file) => places.some((place) => pathKey(file) === place || isBelow(pathKey(file), place));
}
