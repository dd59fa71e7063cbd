// `--raw` in this very process: starting a second Node would double the time of a small test.

import { runProgram } from "../../loader/run.ts";
import { isScript } from "../../system/file-types.ts";
import type { Options } from "../options/table.ts";
import { settingsVariables, usesFastLoader } from "./launch.ts";

/** Becomes the test program, unless an option needs a process to watch over it. */
export function runRawHere(options: Options): boolean {
  const [file = ""] = options.paths;
  const watched = options.exec || options.timeout || options.skip || options.skipInPackage;
  if (watched || !isScript(file) || !usesFastLoader(options)) return false;
  Object.assign(process.env, settingsVariables(options));
  return runProgram(file, options.testArguments);
}
