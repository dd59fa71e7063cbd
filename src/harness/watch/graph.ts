// What each test file was last seen to depend on, and so which of them a change affects.
import path from "node:path";
import { Worker } from "node:worker_threads";
import { ownFile } from "../../system/own-files.ts";
import { pathKey } from "../../system/paths.ts";
import {
  type Dependencies,
  type DependencyOptions,
  namesWhere,
  usersByPath,
  withDependents,
} from "../select/dependencies.ts";
import type { Changes } from "./changes.ts";

/** In a new thread, because Node never forgets a package.json or a link that it has resolved. */
async function readAfresh(tests: string[], options: DependencyOptions): Promise<Dependencies> {
  if (tests.length === 0) return new Map();
  const worker = new Worker(ownFile("dependencies.cjs"), {
    workerData: { tests, options },
    execArgv: [],
  });
  return new Promise((resolve, reject) => worker.once("message", resolve).once("error", reject));
}

/** Gives a test of whether any of the changes can matter to a path that a test depends on. */
function reachOf(changed: string[]): (file: string) => boolean {
  // A new settings file speaks for all that is below it, as a directory that has moved does.
  const places = new Set(
    changed.map((file) =>
      pathKey(/[\\/](package|tsconfig)\.json$/.test(file) ? path.dirname(file) : file),
    ),
  );
  const isInPlace = (key: string): boolean =>
    places.has(key) || (path.dirname(key) !== key && isInPlace(path.dirname(key)));
  return (file) => isInPlace(pathKey(file));
}

/** The dependencies of the test files, each of which it has watched. */
export class Graph {
  readonly #dependencies: Dependencies = new Map();
  readonly #changes: Changes;
  readonly #options: DependencyOptions;

  constructor(changes: Changes, options: DependencyOptions) {
    this.#changes = changes;
    this.#options = options;
  }

  /** Reads these files' imports again. */
  async learn(tests: string[]): Promise<void> {
    for (const [name, needs] of await readAfresh(tests, this.#options)) {
      this.#dependencies.set(name, needs);
      for (const file of [...needs.imports, ...needs.settings]) this.#changes.follow(file);
    }
  }

  /**
   * The test files that are new, or that depend on something that has changed. With `anyScript`,
   * also those that import by a name that they compute.
   */
  reached(tests: string[], changed: string[], anyScript: boolean): string[] {
    const users = usersByPath(this.#dependencies);
    const computing = namesWhere(this.#dependencies, ({ computed }) => computed && anyScript);
    const touched = [...users.keys()].filter(reachOf(changed));
    const reached = withDependents([...touched, ...computing], users);
    return tests.filter((test) => reached.has(test) || !this.#dependencies.has(test));
  }
}
