// Looks through a directory for the usual names of test files.
import { isScript } from "../../system/file-types.ts";
import { kindOf } from "../../system/files.ts";
import { fs, path } from "../../system/node.ts";

const PASSED_OVER = /^(node_modules|dist|build|fixtures|\..*)$/;

/** A directory to search. In a test directory, `t-a.ts`, `t0001.ts` and `a.t` are tests too. */
export interface Place {
  directory: string;
  isTestDirectory: boolean;
}

/** What a search came across. */
export interface Search {
  /** The files that have the usual names. */
  tests: string[];
  /** Every other JavaScript or TypeScript file. */
  scripts: string[];
  /** The directories that were not entered. */
  passedOver: Place[];
}

function isRunnable(name: string): boolean {
  return isScript(name) && !/\.d\.[cm]?ts$/.test(name);
}

/** Whether a file has one of the usual names of a test file. */
export function isTestName(name: string, inTestDirectory: boolean): boolean {
  if (name.startsWith(".")) return false;
  if (!isRunnable(name)) return inTestDirectory && name.endsWith(".t");
  return name.includes(".test.") || (inTestDirectory && /^t[-\d]/.test(name));
}

/** Searches a directory and those below it. */
export function search(
  { directory, isTestDirectory }: Place,
  found: Search = { tests: [], scripts: [], passedOver: [] },
): Search {
  for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
    const file = path.join(directory, entry.name);
    if (entry.isDirectory()) {
      const place = { directory: file, isTestDirectory: isTestDirectory || file === "t" };
      if (PASSED_OVER.test(entry.name)) found.passedOver.push(place);
      else search(place, found);
    } else if (isTestName(entry.name, isTestDirectory)) {
      if (entry.isFile() || kindOf(file) !== "directory") found.tests.push(file);
    } else if (isRunnable(entry.name) && !entry.name.startsWith(".")) {
      if (entry.isFile() || kindOf(file) === "file") found.scripts.push(file);
    }
  }
  return found;
}
