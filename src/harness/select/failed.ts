// `--failed`: the files that failed when they last ran.
import { warn } from "../../system/command-output.ts";
import { pathKey } from "../../system/paths.ts";
import { readHistory } from "./history.ts";

/** The files that failed last time; all of them, if nothing is remembered about any. */
export function failedBefore(files: string[]): string[] {
  const history = readHistory();
  const unknown = files.filter((file) => !history.has(pathKey(file))).length;
  if (unknown > 0 && unknown === files.length) {
    warn("--failed: no earlier run is remembered, so all files run");
    return files;
  }
  if (unknown > 0)
    warn(`--failed: no earlier run is remembered for ${unknown} of the files, which are left out`);
  return files.filter((file) => history.get(pathKey(file))?.failed);
}
