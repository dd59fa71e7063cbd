// `--changed`: the test files that the changes in a git repository can reach. In doubt, a file runs.
import { warn } from "../../system/command-output.ts";
import { isScript } from "../../system/file-types.ts";
import { displayPath, pathKey } from "../../system/paths.ts";
import type { Options } from "../options/table.ts";
import { type Dependencies, type DependencyOptions, findDependencies } from "./dependencies.ts";
import { changedFiles, knownFiles } from "./git.ts";
import { globMatcher, withDirectories } from "./globs.ts";
import { someOf } from "./listing.ts";
import { type OutputOptions, ownOutput } from "./own-output.ts";
import { realPath } from "./real-path.ts";

type ChangedOptions = DependencyOptions &
  OutputOptions &
  Pick<Options, "changed" | "changedIgnore">;

/** Gives a test of whether a test file may depend on more than git and its imports can show. */
function doubting(graph: Map<string, Dependencies>): (test: string) => boolean {
  const known = new Set(knownFiles().map((file) => pathKey(file)));
  // A built file that git ignores changes with its sources, which the test does not import.
  const isBuilt = (file: string): boolean => !known.has(pathKey(file));
  return (test) => {
    const { imported = [], complete, computed, startsPrograms } = graph.get(test) ?? {};
    return !isScript(test) || !complete || computed || startsPrograms || imported.some(isBuilt);
  };
}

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

/** Those of the test files whose result may differ because of the changes. */
export function reachedByChanges(tests: string[], options: ChangedOptions): string[] {
  const isOwnOutput = ownOutput(options);
  const ref = options.changed === true ? undefined : options.changed;
  const changed = changedFiles(ref).filter((file) => !isOwnOutput(file));
  if (changed.length === 0) return [];

  const keys = new Set(changed.map((file) => pathKey(file)));
  const imported = new Set<string>();
  const reached = new Set<string>();
  const graph = findDependencies(tests, options);
  for (const [test, { files }] of graph) {
    for (const key of Array.from(files, (file) => pathKey(file))) {
      if (!keys.has(key)) continue;
      imported.add(key);
      reached.add(test);
    }
  }

  const here = realPath(".");
  const isIgnored = ignoring(options.changedIgnore ?? []);
  const counted = changed.filter((file) => !isIgnored(displayPath(file, here)));
  const unexplained = counted.filter((file) => !imported.has(pathKey(file)));
  if (unexplained.length > 0) {
    const names = someOf(unexplained.map((file) => displayPath(file, here)).sort());
    warn(
      `--changed: all files run, because no test imports ${names}\n` +
        "  If no test can depend on such a file, name it in --changed-ignore.",
    );
    return tests;
  }
  // An import that could not be followed may be of any module, even an ignored one that is now gone.
  const mayBeImported =
    counted.length > 0 || changed.some((file) => isScript(file) || file.endsWith(".json"));
  const isInDoubt = doubting(graph);
  return tests.filter((test) => reached.has(test) || (mayBeImported && isInDoubt(test)));
}
