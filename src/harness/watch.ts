// `--watch`: reruns the files that a change affects.
import path from "node:path";
import { projectRoot } from "../loader/project.ts";
import { Changes } from "./changes.ts";
import { UsageError } from "./errors.ts";
import { findImports, type Imports } from "./imports.ts";
import { isScript } from "./launch.ts";
import type { Options } from "./option-table.ts";
import { warn } from "./process.ts";

export interface Watch {
  /** The files of the first run. */
  files: string[];
  options: Options;
  signal: AbortSignal;
  /** Lists the test files that there are now. */
  find(): string[];
  run(files: string[]): Promise<unknown>;
}

const CONFIGURATION = /^(package|[jt]sconfig.*)\.json$/;

/** `x.ts` may take the place of `x.js`, or of `x/index.ts`. */
function stemOf(file: string): string {
  return file.replace(/([\\/]index)?\.\w+$/, "");
}

function isAffected(imports: Imports | undefined, changed: Set<string>): boolean {
  if (!imports) return true;
  const modules = new Set([...changed].filter(isScript).map(stemOf));
  if (!imports.complete && modules.size > 0) return true;
  const gone = [...changed].map((file) => file + path.sep);
  return [...imports.files].some(
    (file) =>
      changed.has(file) ||
      modules.has(stemOf(file)) ||
      gone.some((folder) => file.startsWith(folder)),
  );
}

/** Runs until `signal` aborts. */
export async function watch({ files, options, signal, find, run }: Watch): Promise<void> {
  const changes = new Changes();
  const graph = new Map<string, Imports>();
  const learn = async (tests: string[]): Promise<void> => {
    for (const test of tests) {
      const imports = await findImports(test);
      // While a file is broken, what lies behind it is as it was last seen.
      if (!imports.complete)
        for (const file of graph.get(test)?.files ?? []) imports.files.add(file);
      graph.set(test, imports);
      for (const folder of new Set([...imports.files].map(path.dirname)))
        changes.watchDirectory(folder);
    }
  };
  changes.watchTree(process.cwd());
  changes.watchDirectory(projectRoot());
  let tests = find();
  let due = files;
  let unlearnt = tests;
  while (!signal.aborted) {
    if (unlearnt.length > 0) {
      await Promise.all([run(due), learn(unlearnt)]);
      if (!signal.aborted)
        warn(`watching ${tests.length} test ${tests.length === 1 ? "file" : "files"}; Ctrl-C ends`);
    }
    const changed = await changes.next(signal);
    // The snapshots that a run writes are no reason for another.
    if (options.update)
      for (const file of changed) if (file.endsWith(".snap")) changed.delete(file);
    try {
      tests = find();
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      if (tests.length > 0) warn(error.message);
      tests = [];
    }
    for (const test of graph.keys()) if (!tests.includes(test)) graph.delete(test);
    const everything = [...changed].some((file) => CONFIGURATION.test(path.basename(file)));
    due = unlearnt = tests.filter((test) => everything || isAffected(graph.get(test), changed));
  }
}
