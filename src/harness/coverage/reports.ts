// The table, lcov and HTML. Istanbul's libraries write them, and they come with c8.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { FileCoverageData, Range } from "istanbul-lib-coverage";
import { unlessThrown } from "../../system/attempt.ts";
import { UsageError } from "../../system/errors.ts";
import { projectRoot } from "../../system/project.ts";
import { withoutMark } from "../../system/text.ts";
import type { Figures, FileFigures, Place, Thresholds } from "./figures.ts";

/** Loads the packages that c8 depends on. Throws a usage error if there is no c8. */
export function findC8(): NodeJS.Require {
  for (const from of [path.resolve("package.json"), import.meta.filename]) {
    const c8 = unlessThrown(() => createRequire(from).resolve("c8"));
    if (c8) return createRequire(c8);
  }
  throw new UsageError("--coverage needs c8: npm install --save-dev c8");
}

function rangeOf([line, column, lastLine, lastColumn]: Place): Range {
  return { start: { line, column }, end: { line: lastLine, column: lastColumn } };
}

/** Puts a file's figures into istanbul's record, which is empty so far. */
function fill(data: FileCoverageData, { entries, counts }: FileFigures): FileCoverageData {
  const names = new Map<string, number>();
  // lcov prints the keys of branches, and of nothing else.
  let branches = 0;
  for (const [index, { kind, place, name = "(anonymous)", branch }] of entries.entries()) {
    const count = counts[index] ?? 0;
    const loc = rangeOf(place);
    if (kind === "statement") {
      data.statementMap[index] = loc;
      data.s[index] = count;
    } else if (kind === "function") {
      // lcov knows a function only by its name.
      const nth = (names.get(name) ?? 0) + 1;
      names.set(name, nth);
      const distinct = nth === 1 ? name : `${name}#${nth}`;
      const decl = rangeOf([place[0], place[1], place[0], place[1] + 1]);
      data.fnMap[index] = { name: distinct, decl, loc, line: place[0] };
      data.f[index] = count;
    } else {
      if (branch) {
        const whole = rangeOf(branch);
        data.branchMap[branches] = { type: name, loc: whole, locations: [], line: branch[0] };
        data.b[branches++] = [];
      }
      data.branchMap[branches - 1]?.locations.push(loc);
      data.b[branches - 1]?.push(count);
    }
  }
  return data;
}

/** A merge may run where a source is missing. Its page then has the figures alone. */
function readSource(file: string): string {
  return fs.existsSync(file) ? withoutMark(fs.readFileSync(file, "utf8")) : "";
}

/** Writes the reports. Gives the table, and the thresholds that were missed. */
export function writeReports(
  figures: Figures,
  directory: string,
  thresholds: Thresholds,
): { table: string; problems: string[] } {
  const require = findC8();
  const { createCoverageMap, createFileCoverage }: typeof import("istanbul-lib-coverage") =
    require("istanbul-lib-coverage");
  const { createContext }: typeof import("istanbul-lib-report") = require("istanbul-lib-report");
  const { create }: typeof import("istanbul-reports") = require("istanbul-reports");
  const root = projectRoot();
  const coverageMap = createCoverageMap({});
  for (const [name, file] of [...figures].sort(([a], [b]) => (a < b ? -1 : 1)))
    coverageMap.addFileCoverage(fill(createFileCoverage(path.join(root, name)).data, file));
  const dir = path.resolve(directory);
  const context = createContext({ dir, coverageMap, sourceFinder: readSource });
  create("text", { file: "coverage.txt", maxCols: process.stdout.columns || 100 }).execute(context);
  create("lcov", { projectRoot: root }).execute(context);

  const totals = coverageMap.getCoverageSummary();
  const wanted = Object.entries(thresholds);
  const problems = wanted.flatMap(([measure, least]) => {
    const share = totals[measure as keyof Thresholds].pct;
    const problem = `coverage of ${measure} is ${share}%, below the ${least}% of --coverage-${measure}`;
    return share < least ? [problem] : [];
  });
  // Nothing out of nothing must not pass a threshold.
  if (wanted.length > 0 && figures.size === 0)
    problems.push("coverage measured no file; check --coverage-include and --coverage-exclude");
  return { table: fs.readFileSync(path.join(dir, "coverage.txt"), "utf8"), problems };
}
