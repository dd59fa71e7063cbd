// Finds out before any test runs whether a report can be written.

import fs from "node:fs";
import path from "node:path";
import { causeOf, UsageError } from "../system/errors.ts";
import { isScript } from "../system/file-types.ts";

/** Not mkdir's own recursion, which never returns for a path under /proc. */
function makeDirectory(directory: string): void {
  const parent = path.dirname(directory);
  if (parent !== directory && !fs.existsSync(parent)) makeDirectory(parent);
  try {
    fs.mkdirSync(directory);
  } catch (error) {
    if (!fs.existsSync(directory)) throw error;
  }
}

/** Makes the place for an option's output, and empties a report so that no stale one survives. */
export function claim(
  flag: string,
  target: string | undefined,
  kind: "file" | "directory" | "kept file",
): void {
  if (target === undefined) return;
  // `--junit t/*.ts` takes the first test for the report's name.
  if (kind === "file" && (isScript(target) || /\.(t|tap|pl|sh|snap)$/.test(target))) {
    throw new UsageError(
      `${flag}: will not write over ${target}; give it a name such as junit.xml`,
    );
  }
  try {
    const directory = kind === "directory" ? target : path.dirname(target);
    makeDirectory(path.resolve(directory));
    if (kind === "file") fs.writeFileSync(target, "");
    else fs.rmdirSync(fs.mkdtempSync(path.join(directory, ".probe-")));
  } catch (error) {
    throw new UsageError(`${flag}: cannot write ${target}: ${causeOf(error)}`);
  }
}
