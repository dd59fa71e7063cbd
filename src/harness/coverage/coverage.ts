// `--coverage`: V8 counts in the test processes, and the command maps the counts to the sources.
import fs from "node:fs";
import { scratchDirectory } from "../../system/command-output.ts";
import type { Options } from "../options/table.ts";
import { addFigures, type Figures, type Thresholds } from "./figures.ts";
import { measure } from "./measure.ts";
import { findC8, writeReports } from "./reports.ts";
import { coverageDirectory, scopeOf } from "./scope.ts";
import { readScriptRuns } from "./scripts.ts";

/** The coverage that one shard of a merge brought, if any. */
export interface ShardCoverage {
  name: string;
  figures?: Figures;
  thresholds?: Thresholds;
}

/** What a run covered. */
export interface Measured {
  figures: Figures;
  thresholds: Thresholds;
  problems: string[];
  notices: string[];
}

/** The run's own thresholds, or else the highest that a shard was given. */
function thresholdsOf(options: Partial<Options>, shards: ShardCoverage[]): Thresholds {
  const thresholds: Thresholds = {};
  for (const [kind, own] of [
    ["lines", options.coverageLines],
    ["functions", options.coverageFunctions],
    ["branches", options.coverageBranches],
  ] as const) {
    const theirs = shards.flatMap((shard) => shard.thresholds?.[kind] ?? []);
    const least = own ?? theirs.sort((a, b) => b - a)[0];
    if (least !== undefined) thresholds[kind] = least;
  }
  return thresholds;
}

/** The coverage of one run. */
export class Coverage {
  /** Where the reports go. */
  readonly directory: string;
  /** The variables that make test processes collect. */
  readonly env: { NODE_V8_COVERAGE: string; TAPCHECK_SCRIPTS: string };
  readonly #options: Partial<Options>;

  /** Without `--coverage`, this is a merge of shards that measured, and their settings stand. */
  constructor(options: Options) {
    findC8();
    const { directory: counts } = scratchDirectory("coverage");
    this.#options = options.coverage ? options : { coverageDir: options.coverageDir };
    this.directory = coverageDirectory(options);
    this.env = { NODE_V8_COVERAGE: counts, TAPCHECK_SCRIPTS: counts };
  }

  /** Adds up what the test processes and the shards counted. It works once. */
  measure(testFiles: string[], shards: ShardCoverage[]): Measured {
    const { coverageInclude, coverageExclude } = this.#options;
    const scope = scopeOf(this.#options, testFiles);
    const { figures, notices } = measure(readScriptRuns(this.env.NODE_V8_COVERAGE), scope);
    fs.rmSync(this.env.NODE_V8_COVERAGE, { recursive: true, force: true });
    const thresholds = thresholdsOf(this.#options, shards);
    const problems: string[] = [];
    for (const { name, figures: theirs } of shards) {
      if (!theirs) {
        const matters = Object.keys(thresholds).length > 0;
        const remark = `${name} holds no coverage; give every shard --coverage`;
        (matters ? problems : notices).push(remark);
        continue;
      }
      const wanted = [...theirs].filter(
        ([file]) => !(coverageInclude ?? coverageExclude) || scope.has(file),
      );
      const [different] = addFigures(figures, new Map(wanted));
      if (different) problems.push(`${name} measured another version of ${different}`);
    }
    return { figures, thresholds, problems, notices };
  }

  /** Writes the reports. Gives the table, and the thresholds that were missed. */
  report(figures: Figures, thresholds: Thresholds): { table: string; problems: string[] } {
    return writeReports(figures, this.directory, thresholds);
  }
}
