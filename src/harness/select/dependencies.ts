// The files on which a test file's result depends, for `--changed` and `--watch`.
import { type GraphOptions, ImportGraph } from "../../loader/import-graph.ts";
import { isScript } from "../../system/file-types.ts";
import { kindOf } from "../../system/files.ts";
import { path } from "../../system/node.ts";
import { projectRoot } from "../../system/project.ts";
import type { Options } from "../options/table.ts";
import { realPath } from "./real-path.ts";

/** The modules with which code starts other programs or threads. */
const PROGRAM_STARTER =
  /^((node:)?(child_process|worker_threads|cluster)|execa|tinyexec|cross-spawn|nano-spawn|zx)$/;

/** What one test file depends on. */
export interface Dependencies {
  /** Real, absolute paths: the file, its snapshots, its imports and the settings that decide them. Some may not exist. */
  files: Set<string>;
  /** Those of the files that it loads as modules. */
  imported: string[];
  /** False if a file does not compile or an import leads nowhere, so that there may be more. */
  complete: boolean;
  /** Whether it imports by a name that it computes, and so may depend on any script. */
  computed: boolean;
  /** Whether it may start a program or a worker, whose imports are not among its own. */
  startsPrograms: boolean;
}

/** The options that decide what a test file depends on. */
export type DependencyOptions = GraphOptions & Pick<Options, "envFile" | "exec">;

/** Reads what each of the test files depends on. Node's resolver remembers, so ask once a thread. */
export function findDependencies(
  tests: string[],
  options: DependencyOptions,
): Map<string, Dependencies> {
  // A script in the command of --exec runs before each test, as a set-up module does.
  const scripts = options.exec?.filter((word) => isScript(word) && kindOf(word) === "file") ?? [];
  const setUp = [...(options.import ?? []), ...scripts.map((file) => path.resolve(file))];
  const graph = new ImportGraph({ ...options, import: setUp });
  // The options in package.json apply to every test, even to one in a package further down.
  const shared = [path.join(projectRoot(), "package.json"), ...(options.envFile ?? [])];
  const known = new Map<string, string>();
  const real = (file: string): string => {
    if (!known.has(file)) known.set(file, realPath(file));
    return known.get(file) as string;
  };
  return new Map(
    tests.map((test) => {
      const { files, settings, missing, specifiers, complete, computed } = graph.reach(test);
      const read = [`${test}.snap`, `${real(test)}.snap`, ...shared];
      const all = new Set([...files, ...settings, ...missing, ...read].map(real));
      const imported = Array.from(files, real);
      const startsPrograms = [...specifiers].some((name) => PROGRAM_STARTER.test(name));
      return [test, { files: all, imported, complete, computed, startsPrograms }];
    }),
  );
}
