// Which runner a test file is written for, going by what it imports.
import { ImportGraph, rootsOf } from "../../loader/import-graph.ts";
import { usesTapcheck } from "../../loader/resolve.ts";
import type { OtherRunner } from "../../protocol/other-runners.ts";
import { isScript } from "../../system/file-types.ts";
import type { Options } from "../options/table.ts";

/** tape comes first, because a tape file may take its mocks from node:test. */
const RUNNERS = ["tape", "node:test"] as const;

/** Whether a specifier is that of a runner which prints TAP. */
export function isRunner(specifier: string): boolean {
  return usesTapcheck(specifier) || RUNNERS.some((runner) => runner === specifier);
}

/** What a script imports, and what the project's files beneath it do, down to the first level that has such a runner. */
export function importsDownToRunner(file: string, graph: ImportGraph): string[] {
  const specifiers: string[] = [];
  for (const level of graph.levels(rootsOf(file))) {
    const requests = level.flatMap((module) => graph.factsOf(module)?.requests ?? []);
    const found = requests.filter(({ kind }) => kind !== "mention").map((it) => it.specifier);
    specifiers.push(...found);
    if (found.some(isRunner)) break;
  }
  return specifiers;
}

/** The runner that a file uses, if it is one that tapcheck can report from the inside. */
export function runnerOf(
  file: string,
  options: Options,
  graph: ImportGraph = new ImportGraph(options),
): OtherRunner | undefined {
  const imports = options.exec || !isScript(file) ? [] : importsDownToRunner(file, graph);
  return imports.some(usesTapcheck) ? undefined : RUNNERS.find((name) => imports.includes(name));
}
