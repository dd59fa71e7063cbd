// `--coverage`: V8 collects, and c8 reports on the TypeScript sources.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { atExit } from "../../system/command-output.ts";
import { UsageError } from "../../system/errors.ts";
import { dropGeneratedCode } from "./generated-code.ts";
import type { Options } from "../options/table.ts";

type Measure = "lines" | "functions" | "branches";

/** c8's own types lack this method, which its check-coverage command is built on. */
interface Totals {
  getCoverageMapFromAllCoverageFiles(): Promise<{
    files(): string[];
    getCoverageSummary(): Record<Measure, { pct: number }>;
  }>;
}

export interface Coverage {
  /** The variables that make test processes collect. */
  env: Record<string, string>;
  /** Writes the reports. Gives the table, and the thresholds that were missed. */
  report(testFiles: string[]): Promise<{ table: string; problems: string[] }>;
}

const EXTENSIONS = [".js", ".mjs", ".cjs", ".jsx", ".ts", ".mts", ".cts", ".tsx"];
const NOT_SOURCES = ["t/**", "test/**", "tests/**", "**/*.test.*", "**/*.d.{ts,mts,cts}"];

function loadC8(): typeof import("c8") {
  for (const from of [path.resolve("package.json"), import.meta.filename]) {
    const require = createRequire(from);
    try {
      require.resolve("c8");
    } catch {
      continue;
    }
    return require("c8");
  }
  throw new UsageError("--coverage needs c8: npm install --save-dev c8");
}

/** The directory that the reports go to. */
export function coverageDirectory(options: Options): string {
  return options.coverageDir ?? "coverage";
}

/** Gets ready to measure one run. */
export function startCoverage(options: Options): Coverage {
  const { Report } = loadC8();
  const data = fs.mkdtempSync(path.join(os.tmpdir(), "tapcheck-coverage-"));
  const remove = (): void => fs.rmSync(data, { recursive: true, force: true });
  const forget = atExit(remove);
  const directory = coverageDirectory(options);
  const include = options.coverageInclude ?? [];
  const thresholds = {
    lines: options.coverageLines,
    functions: options.coverageFunctions,
    branches: options.coverageBranches,
  };

  const report: Coverage["report"] = async (testFiles) => {
    const literal = testFiles.map((file) => file.replace(/[*?[\]()!+@]/g, "[$&]"));
    const settings = {
      reporter: ["text", "lcov"],
      reporterOptions: { text: { file: "coverage.txt" } },
      reportsDirectory: path.resolve(directory),
      tempDirectory: data,
      extension: EXTENSIONS,
      include,
      all: include.length > 0,
      exclude: [
        ...NOT_SOURCES,
        `${directory}/**`,
        ...literal,
        ...(options.coverageExclude ?? []),
      ],
      excludeAfterRemap: true,
      excludeNodeModules: true,
      omitRelative: true,
      resolve: "",
      mergeAsync: true,
    };
    dropGeneratedCode(data);
    const made = new Report(settings);
    await made.run();
    const map = await (made as unknown as Totals).getCoverageMapFromAllCoverageFiles();
    const totals = map.getCoverageSummary();
    remove();
    forget();
    const wanted = Object.entries(thresholds).filter(([, least]) => least !== undefined);
    const problems = wanted.flatMap(([measure, least = 0]) => {
      const share = totals[measure as Measure].pct;
      return share < least
        ? [`coverage of ${measure} is ${share}%, below the ${least}% of --coverage-${measure}`]
        : [];
    });
    // Nothing out of nothing must not pass a threshold.
    if (wanted.length > 0 && map.files().length === 0)
      problems.push("coverage measured no file; check --coverage-include and --coverage-exclude");
    return { table: fs.readFileSync(path.join(directory, "coverage.txt"), "utf8"), problems };
  };
  return { env: { NODE_V8_COVERAGE: data }, report };
}
