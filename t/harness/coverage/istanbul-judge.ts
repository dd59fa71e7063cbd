// Istanbul's own instrumentation of a project, as the judge of tapcheck's coverage.
import fs from "node:fs";
import path from "node:path";
import coverage from "istanbul-lib-coverage";
import instrument from "istanbul-lib-instrument";
import { sorted } from "./lcov.ts";

function instrumenterFor(name) {
  const parserPlugins = ["typescript", "decorators-legacy", ...(/x$/.test(name) ? ["jsx"] : [])];
  return instrument.createInstrumenter({ esModules: true, parserPlugins });
}

/** What istanbul finds to cover in a source, each as `kind LINE`. */
export function istanbulsItems(name, text) {
  const instrumenter = instrumenterFor(name);
  instrumenter.instrumentSync(text, name);
  const { statementMap, fnMap, branchMap } = instrumenter.lastFileCoverage();
  return [
    ...Object.values(statementMap).map(({ start }) => `statement ${start.line}`),
    ...Object.values(fnMap).map(({ decl }) => `function ${decl.start.line}`),
    ...Object.values(branchMap).flatMap(({ loc, locations }) =>
      locations.map(() => `way ${loc.start.line}`),
    ),
  ].sort();
}

/** A source with istanbul's counters in it, which it writes to `directory` at the exit. */
export function instrumented(name, text, directory) {
  const target = `${JSON.stringify(directory + path.sep)} + Math.random()`;
  const write = `process.getBuiltinModule("fs").writeFileSync(${target}, JSON.stringify(globalThis.__coverage__ ?? {}))`;
  return `globalThis.judge ??= process.on("exit", () => ${write});\n${instrumenterFor(name).instrumentSync(text, name)}`;
}

/** For each file, every line, function and branch, as `LINE ran` or `LINE missed`. */
export function istanbulsVerdict(directory) {
  const map = coverage.createCoverageMap({});
  for (const name of fs.readdirSync(directory))
    map.merge(JSON.parse(fs.readFileSync(path.join(directory, name), "utf8")));
  const verdictOf = (file) =>
    sorted({
      lines: Object.entries(file.getLineCoverage()),
      functions: Object.entries(file.fnMap).map(([key, { decl }]) => [
        decl.start.line,
        file.f[key],
      ]),
      branches: Object.entries(file.branchMap).flatMap(([key, { loc }]) =>
        file.b[key].map((count) => [loc.start.line, count]),
      ),
    });
  return Object.fromEntries(
    map
      .files()
      .map((name) => [name, verdictOf(map.fileCoverageFor(name))])
      .filter(([, { lines, functions }]) => lines.length + functions.length > 0),
  );
}
