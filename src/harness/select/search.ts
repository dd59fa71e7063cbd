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
function isTestName(name: string, inTestDirectory: boolean): boolean {
  if (name.startsWith(".")) return false;
  if (!isRunnable(name)) return inTestDirectory && name.endsWith(".t");
  return name.includes(".test.") || (inTestDirectory && /^t[-\d]/.test(name));
}

/** Searches a directory and those below it that it `enters`, nearest first, until it has read `limit` names. */
export function search(
  start: Place,
  enters = (directory: string): boolean => !PASSED_OVER.test(path.basename(directory)),
  limit = Infinity,
): Search {
  const found: Search = { tests: [], scripts: [], passedOver: [] };
  const places = [start];
  let count = 0;
  for (const { directory, isTestDirectory } of places) {
    if (count >= limit) break;
    for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
      const file = path.join(directory, entry.name);
      count++;
      if (entry.isDirectory()) {
        const place = { directory: file, isTestDirectory: isTestDirectory || file === "t" };
        (enters(file) ? places : found.passedOver).push(place);
      } else if (isTestName(entry.name, isTestDirectory)) {
        if (entry.isFile() || kindOf(file) !== "directory") found.tests.push(file);
      } else if (isRunnable(entry.name) && !entry.name.startsWith(".")) {
        if (entry.isFile() || kindOf(file) === "file") found.scripts.push(file);
      }
    }
  }
  return found;
}
