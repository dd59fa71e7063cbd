// `--changed`: the test files that the changes in a git repository can reach. In doubt, a file runs.
import { warn } from "../../system/command-output.ts";
import { isScript } from "../../system/file-types.ts";
import { kindOf } from "../../system/files.ts";
import { displayPath, isBelow, pathKey } from "../../system/paths.ts";
import type { Options } from "../options/table.ts";
import { findDependencies, type Needs, withDependents } from "./dependencies.ts";
import { readRepository } from "./git.ts";
import { globMatcher, withDirectories } from "./globs.ts";
import { someOf } from "./listing.ts";
import { ownOutput } from "./own-output.ts";
import { realPath } from "./real-path.ts";

/** Gives a test of relative paths. A pattern for any directory also covers those above this one. */
function ignoring(patterns: string[]): (file: string) => boolean {
  const below = (name: string): string => name.replace(/^(\.\.\/)+/, "");
  const matchers = patterns.map((pattern) => {
    if (!below(pattern).startsWith("**/")) return globMatcher(pattern);
    const matches = globMatcher(below(pattern));
    return (name: string) => matches(below(name));
  });
  return (file) => withDirectories(file).some((name) => matchers.some((matches) => matches(name)));
}

/** Gives a function that tells which of some paths a change is to. */
function matching(paths: string[]): (changed: string) => string[] {
  const byKey = new Map(paths.map((file) => [pathKey(file), file]));
  return (changed) => {
    if (kindOf(changed) !== "directory") return [byKey.get(pathKey(changed)) ?? []].flat();
    // git names only the top of a submodule, or a link, whatever has changed inside.
    const directory = pathKey(realPath(changed));
    return paths.filter((file) => isBelow(pathKey(file), directory));
  };
}

/** Those of the test files whose result may differ because of the changes. */
export function reachedByChanges(tests: string[], options: Options): string[] {
  const { changed, known } = readRepository(options.changed === true ? undefined : options.changed);
  if (changed.length === 0) return [];
  const dependencies = findDependencies(tests, options);
  const inputs = new Set([...dependencies.values()].flatMap((needs) => needs.inputs));
  const touchedBy = matching([...inputs]);
  const isOwnOutput = ownOutput(tests, options);
  const isIgnored = ignoring(options.changedIgnore ?? []);
  const here = realPath(".");

  // What a test depends on counts, whatever else is said of it.
  const needed = changed.filter((file) => touchedBy(file).length > 0);
  const others = changed.filter((file) => touchedBy(file).length === 0 && !isOwnOutput(file));
  const unexplained = others.map((file) => displayPath(file, here)).filter((it) => !isIgnored(it));
  if (unexplained.length > 0) {
    warn(
      `--changed: all files run, because no test imports ${someOf(unexplained.sort())}\n` +
        "  If no test can depend on such a file, name it in --changed-ignore.",
    );
    return tests;
  }
  // An import that could not be followed may be of any module, even of an ignored one.
  if (needed.length === 0 && !others.some((file) => isScript(file) || file.endsWith(".json")))
    return [];

  const touched = new Set(needed.flatMap(touchedBy));
  const knownKeys = new Set(known.map((file) => pathKey(file)));
  // A built file that git ignores changes with its sources, which the test does not import.
  const isBuilt = (file: string): boolean => !knownKeys.has(pathKey(file));
  // One test imports a data file, and another may read it.
  const isDataChanged = needed.some((file) => !isScript(file) && !file.endsWith(".snap"));
  const isInDoubt = ({ imports, computed, opaque, readsFiles }: Needs): boolean =>
    computed || opaque || (readsFiles && isDataChanged) || imports.some(isBuilt);
  const reached = withDependents(dependencies, (file) => touched.has(file), isInDoubt);
  return tests.filter((test) => reached.has(test));
}
