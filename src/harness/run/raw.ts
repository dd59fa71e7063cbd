// `--raw` in this very process: starting a second Node would double the time of a small test.

import { tidyCache } from "../../loader/cache.ts";
import { runProgram } from "../../loader/run.ts";
import { LOADER_VARIABLE } from "../../loader/settings.ts";
import { isScript } from "../../system/file-types.ts";
import type { Options } from "../options/table.ts";
import { runnerOf } from "../other-runners/detect.ts";
import { testEnvironment, variablesFromFiles } from "./environment.ts";
import { usesOurLoader } from "./launch.ts";

/** Becomes the test program, unless an option needs a process to watch over it, or flags for Node. */
export function runRawHere(options: Options): boolean {
  const [file = ""] = options.paths;
  const { exec, timeout, skip, skipInPackage, reporter = "" } = options;
  const watched = exec || timeout || skip || skipInPackage || /^tap1[34]$/.test(reporter);
  const forNode =
    options.conditions ||
    options.nodeArg ||
    options.inspectBrk !== undefined ||
    Object.keys(variablesFromFiles(options)).some((name) => /^NODE_(?!ENV$)/.test(name));
  if (watched || forNode || !isScript(file) || !usesOurLoader(options) || runnerOf(file, options))
    return false;
  const env = testEnvironment(options);
  delete process.env[LOADER_VARIABLE];
  for (const [name, value] of Object.entries(env))
    if (process.env[name] !== value) process.env[name] = value;
  tidyCache();
  runProgram(file, options.testArguments);
  return true;
}
