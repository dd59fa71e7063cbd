// What each test file was last seen to depend on, and so which of them a change affects.
import path from "node:path";
import { Worker } from "node:worker_threads";
import { ownFile } from "../../system/own-files.ts";
import { pathKey } from "../../system/paths.ts";
import type { Options } from "../options/table.ts";
import { type Dependencies, withDependents } from "../select/dependencies.ts";

/** Reads imports in a new thread, because Node never forgets a package.json or a link. */
export async function readAfresh(tests: string[], options: Options): Promise<Dependencies> {
  if (tests.length === 0) return new Map();
  const worker = new Worker(ownFile("dependencies.cjs"), {
    workerData: { tests, options },
    execArgv: [],
  });
  return new Promise((resolve, reject) => worker.once("message", resolve).once("error", reject));
}

/**
 * The test files that are new, or that depend on something that has changed. With `anyScript`,
 * also those that import by a name that they compute.
 */
export function affected(
  tests: string[],
  dependencies: Dependencies,
  { changed, anyScript }: { changed: string[]; anyScript: boolean },
): string[] {
  // A new settings file speaks for all that is below it, as a directory that has moved does.
  const placeOf = (file: string): string =>
    /[\\/](package|tsconfig)\.json$/.test(file) ? path.dirname(file) : file;
  const places = new Set(changed.map((file) => pathKey(placeOf(file))));
  const isTouched = (file: string): boolean =>
    places.has(pathKey(file)) || (path.dirname(file) !== file && isTouched(path.dirname(file)));
  const reached = withDependents(dependencies, isTouched, ({ computed }) => computed && anyScript);
  return tests.filter((test) => reached.has(test) || !dependencies.has(test));
}
