// What each test file was last seen to depend on, and so which of them a change affects.
import path from "node:path";
import { Worker } from "node:worker_threads";
import { isScript } from "../../system/file-types.ts";
import { ownFile } from "../../system/own-files.ts";
import { isBelow, pathKey } from "../../system/paths.ts";
import type { Dependencies, DependencyOptions } from "../select/dependencies.ts";
import { realPath } from "../select/real-path.ts";
import type { Changes } from "./changes.ts";

/** In a new thread, because Node never forgets a package.json or a link that it has resolved. */
async function readAfresh(
  tests: string[],
  options: DependencyOptions,
): Promise<Map<string, Dependencies>> {
  if (tests.length === 0) return new Map();
  const worker = new Worker(ownFile("dependencies.cjs"), {
    workerData: { tests, options },
    execArgv: [],
  });
  return new Promise((resolve, reject) => worker.once("message", resolve).once("error", reject));
}

/** `x.ts` may take the place of `x.js`, or of `x/index.ts`. */
function stemOf(file: string): string {
  return file.replace(/([\\/]index)?\.\w+$/, "");
}

/** Gives a test of whether any of the changes can matter to a file that a test depends on. */
function reachOf(changed: string[]): (file: string) => boolean {
  const keys = changed.map((file) => pathKey(file));
  const stems = new Set(keys.filter(isScript).map(stemOf));
  // A new settings file speaks for all that is below it, as a directory that has moved does.
  const places = new Set(
    keys.map((key) => (/[\\/](package|tsconfig)\.json$/.test(key) ? path.dirname(key) : key)),
  );
  const isInPlace = (key: string): boolean =>
    places.has(key) || (path.dirname(key) !== key && isInPlace(path.dirname(key)));
  const known = new Map<string, boolean>();
  return (file) => {
    if (!known.has(file)) {
      const key = pathKey(file);
      known.set(file, isInPlace(key) || stems.has(isScript(key) ? stemOf(key) : key));
    }
    return known.get(file) === true;
  };
}

/** The dependencies of the test files, each of which it has watched. */
export class Graph {
  readonly #tests = new Map<string, Dependencies>();
  readonly #changes: Changes;
  readonly #options: DependencyOptions;

  constructor(changes: Changes, options: DependencyOptions) {
    this.#changes = changes;
    this.#options = options;
  }

  /** Reads these files' imports again. Gives those of them that now reach a file that they did not. */
  async learn(tests: string[]): Promise<string[]> {
    const here = realPath(".");
    const grown: string[] = [];
    for (const [test, now] of await readAfresh(tests, this.#options)) {
      const before = this.#tests.get(test)?.files ?? new Set();
      if ([...now.files].some((file) => !before.has(file))) grown.push(test);
      // While a file is broken, what lies behind it is as it was last seen.
      if (!now.complete) for (const file of before) now.files.add(file);
      this.#tests.set(test, now);
      for (const file of now.files) this.#changes.follow(file);
      if (now.complete) continue;
      // What is missing may turn up anywhere in a sibling package, once that is built.
      for (const file of now.files) {
        const directory = path.dirname(file);
        if (
          path.basename(file) === "package.json" &&
          directory !== here &&
          !isBelow(here, directory)
        )
          this.#changes.watchTree(directory);
      }
    }
    return grown;
  }

  /** The test files that are new, or that depend on something that has changed. */
  reached(tests: string[], changed: string[]): string[] {
    const present = new Set(tests);
    for (const test of this.#tests.keys()) if (!present.has(test)) this.#tests.delete(test);
    const reaches = reachOf(changed);
    return tests.filter((test) => {
      const files = this.#tests.get(test)?.files;
      return !files || [...files].some(reaches);
    });
  }

  /** The test files whose dependencies fit a description. */
  where(fits: (dependencies: Dependencies) => boolean): string[] {
    return [...this.#tests].filter(([, dependencies]) => fits(dependencies)).map(([test]) => test);
  }
}
