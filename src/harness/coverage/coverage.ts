// `--coverage`: V8 counts in the test processes, and the command maps the counts to the sources.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { atExit } from "../../system/command-output.ts";
import type { Options } from "../options/table.ts";
import { measure } from "./measure.ts";
import { findC8, writeReports } from "./reports.ts";
import { coverageDirectory, Scope } from "./scope.ts";
import { readScriptRuns } from "./scripts.ts";

export { coverageDirectory };

export interface Coverage {
  /** The variables that make test processes collect. */
  env: Record<string, string>;
  /** Writes the reports. Gives the table, and the thresholds that were missed. */
  report(testFiles: string[]): Promise<{ table: string; problems: string[]; notices: string[] }>;
}

/** Gets ready to measure one run. */
export function startCoverage(options: Options): Coverage {
  findC8();
  const counts = fs.mkdtempSync(path.join(os.tmpdir(), "tapcheck-coverage-"));
  const kept = path.join(counts, "scripts");
  fs.mkdirSync(kept);
  const remove = (): void => fs.rmSync(counts, { recursive: true, force: true });
  const forget = atExit(remove);
  const report: Coverage["report"] = async (testFiles) => {
    const { figures, notices } = measure(
      readScriptRuns(counts, kept),
      new Scope(options, testFiles),
    );
    remove();
    forget();
    const thresholds = {
      lines: options.coverageLines,
      functions: options.coverageFunctions,
      branches: options.coverageBranches,
    };
    return { ...writeReports(figures, coverageDirectory(options), thresholds), notices };
  };
  return { env: { NODE_V8_COVERAGE: counts, TAPCHECK_SCRIPTS: kept }, report };
}
