// Finds out before any test runs whether a report can be written.

import { UsageError } from "../system/errors.ts";
import { isScript } from "../system/file-types.ts";
import { kindOf } from "../system/files.ts";
import { fs, path } from "../system/node.ts";
import { orRefuse } from "../system/refusal.ts";
import { followLinks, openUserFile, whyUnwritable } from "../system/user-files.ts";
import { readHead } from "./read/lines.ts";

/** Not mkdir's own recursion, which never returns for a path under /proc. */
function makeDirectory(directory: string): void {
  const parent = path.dirname(directory);
  if (parent !== directory && !fs.existsSync(parent)) makeDirectory(parent);
  try {
    fs.mkdirSync(directory);
  } catch (error) {
    if (kindOf(directory) !== "directory") throw error;
  }
}

/** Makes sure that files can be made in an option's directory. */
export function claimDirectory(flag: string, directory: string): void {
  orRefuse(`${flag}: cannot write ${directory}`, () => {
    makeDirectory(path.resolve(directory));
    fs.rmdirSync(fs.mkdtempSync(path.join(directory, ".probe-")));
  });
}

/** Makes sure that an option's file can be written, and empties it if asked to. */
export function claimFile(flag: string, file: string, empty = false): void {
  orRefuse(`${flag}: cannot write ${file}`, () => {
    makeDirectory(path.resolve(path.dirname(file)));
    const cause = whyUnwritable(file);
    if (cause) throw new Error(cause);
    if (empty) fs.closeSync(openUserFile(file));
  });
}

/**
 * Empties the JUnit file, so that no stale report survives. `--junit t/*.py` takes the first test
 * for the report's name, so only a file that is empty, an .xml file or a report may be replaced.
 */
export function claimJunit(file: string): void {
  const head = readHead(file);
  const isReport =
    /\.xml$/i.test(followLinks(file)) || /^\s*(<[?!][^>]*>\s*)*<testsuite/.test(head);
  if ((head !== "" && !isReport) || isScript(file) || /\.(t|tap|pl|sh|snap)$/.test(file))
    throw new UsageError(`--junit: will not write over ${file}; give it a name such as junit.xml`);
  // To open and close a pipe would end it.
  claimFile("--junit", file, head !== "" || !kindOf(file));
}
