// Gets a run's reports and measurements ready, and then runs it.
import { chooseReporters } from "./choose-reporters.ts";
import { claim } from "./report-destination.ts";
import { runSuite, type Suite } from "./suite.ts";

/** Runs the files, and says whether they passed. A report that cannot be written stops it first. */
export async function runOnce(
  suite: Pick<Suite, "files" | "options" | "signal" | "split" | "reason">,
): Promise<boolean> {
  const { options } = suite;
  const measuring =
    options.coverage && !options.stress ? await import("./coverage/coverage.ts") : undefined;
  const coverage = measuring?.startCoverage(options);
  claim("--coverage-dir", measuring?.coverageDirectory(options), "directory");
  claim("--junit", options.junit, "file");
  claim("--tee", options.tee, "directory");
  return runSuite({ ...suite, listener: await chooseReporters(options), coverage });
}
