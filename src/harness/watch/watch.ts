// `--watch`: reruns the files that a change affects.
import path from "node:path";
import { warn } from "../../system/command-output.ts";
import { UsageError } from "../../system/errors.ts";
import { isScript } from "../../system/file-types.ts";
import { projectRoot } from "../../system/project.ts";
import { coverageDirectory } from "../coverage/coverage.ts";
import type { Options } from "../options/table.ts";
import { Changes } from "./changes.ts";
import { findImports, type Imports } from "./imports.ts";

export interface Watch {
  /** The files of the first run. */
  files: string[];
  options: Options;
  signal: AbortSignal;
  /** Lists the test files that there are now. */
  find(): string[];
  run(files: string[]): Promise<unknown>;
}

/** `x.ts` may take the place of `x.js`, or of `x/index.ts`. */
function stemOf(file: string): string {
  return file.replace(/([\\/]index)?\.\w+$/, "");
}

function isBelow(file: string, directory: string): boolean {
  return file.startsWith(directory + path.sep);
}

/** Whether a change to `changed` can matter to a module. */
function reaches(changed: string, module: string): boolean {
  const name = path.basename(changed);
  if (/^tsconfig.*\.json$/.test(name)) return true;
  if (name === "package.json") return isBelow(module, path.dirname(changed));
  return (
    changed === module ||
    isBelow(module, changed) ||
    (isScript(changed) && stemOf(changed) === stemOf(module))
  );
}

function isAffected(imports: Imports | undefined, changed: string[]): boolean {
  if (!imports || (!imports.complete && changed.some(isScript))) return true;
  return [...imports.files].some((module) => changed.some((file) => reaches(file, module)));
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
  // What a run writes is no reason for another.
  const isOwnOutput = (file: string): boolean =>
    options.update && file.endsWith(".snap")
      ? true
      : options.coverage === true && isBelow(file, path.resolve(coverageDirectory(options)));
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
    const changed = [...(await changes.next(signal))].filter((file) => !isOwnOutput(file));
    try {
      tests = find();
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      if (tests.length > 0) warn(error.message);
      tests = [];
    }
    for (const test of graph.keys()) if (!tests.includes(test)) graph.delete(test);
    due = unlearnt = tests.filter((test) => isAffected(graph.get(test), changed));
  }
}
