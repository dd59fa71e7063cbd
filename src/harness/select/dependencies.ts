// The files on which a test file's result depends, for `--changed` and `--watch`.
import { type GraphOptions, ImportGraph } from "../../loader/import-graph.ts";
import type { Options } from "../options/table.ts";
import { realPath } from "./real-path.ts";

/** What one test file depends on. */
export interface Dependencies {
  /** Real, absolute paths: the file, its snapshots, its imports and the settings that decide them. Some may not exist. */
  files: Set<string>;
  /** False if a file does not compile or an import leads nowhere, so that there may be more. */
  complete: boolean;
  /** Whether it imports by a name that it computes, and so may depend on any script. */
  computed: boolean;
}

/** The options that decide what a test file depends on. */
export type DependencyOptions = GraphOptions & Pick<Options, "envFile">;

/** Reads what each of the test files depends on. Node's resolver remembers, so ask once a thread. */
export function findDependencies(
  tests: string[],
  options: DependencyOptions,
): Map<string, Dependencies> {
  const graph = new ImportGraph(options);
  const known = new Map<string, string>();
  const real = (file: string): string => {
    if (!known.has(file)) known.set(file, realPath(file));
    return known.get(file) as string;
  };
  return new Map(
    tests.map((test) => {
      const { files, settings, missing, complete, computed } = graph.reach(test);
      const read = [`${test}.snap`, `${real(test)}.snap`, ...(options.envFile ?? [])];
      const all = new Set([...files, ...settings, ...missing, ...read].map(real));
      return [test, { files: all, complete, computed }];
    }),
  );
}
