// The files on which a test file's result depends, for `--changed` and `--watch`.
import { ImportGraph } from "../../loader/import-graph.ts";
import { fs, path } from "../../system/node.ts";
import type { Options } from "../options/table.ts";

/** What one test file depends on. */
export interface Dependencies {
  /** Real, absolute paths: the file, its snapshots, its imports and the settings that decide them. Some may not exist. */
  files: Set<string>;
  /** False if a file does not compile or an import leads nowhere, so that there may be more. */
  complete: boolean;
  /** Whether it imports by a name that it computes, and so may depend on any script. */
  computed: boolean;
}

/** The path with its links resolved, as far as it exists. */
export function realPath(file: string): string {
  const absolute = path.resolve(file);
  try {
    return fs.realpathSync.native(absolute);
  } catch {
    const parent = path.dirname(absolute);
    return parent === absolute ? absolute : path.join(realPath(parent), path.basename(absolute));
  }
}

/** Reads what each of the test files depends on now. */
export async function findDependencies(
  tests: string[],
  options: Options,
): Promise<Map<string, Dependencies>> {
  const graph = new ImportGraph(options);
  const found = new Map<string, Dependencies>();
  for (const test of tests) {
    // Tests may be running meanwhile, and signals and keys must get through.
    await new Promise(setImmediate);
    const { files, settings, missing, complete, computed } = graph.reach(test);
    const read = [`${test}.snap`, `${realPath(test)}.snap`, ...(options.envFile ?? [])];
    const all = new Set([...files, ...settings, ...missing, ...read.map(realPath)]);
    found.set(test, { files: all, complete, computed });
  }
  return found;
}
