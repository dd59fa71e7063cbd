// Which runner a test file is written for, going by what it imports.
import { type GraphOptions, ImportGraph } from "../../loader/import-graph.ts";
import { usesTapcheck } from "../../loader/resolve.ts";
import type { OtherRunner } from "../../protocol/other-runners.ts";
import { hasOnlyTypes, treeOf } from "../../syntax/test-file.ts";
import { isScript } from "../../system/file-types.ts";
import { kindOf, realPath } from "../../system/files.ts";

/** The options that decide how a file's imports are read. */
export interface DetectOptions extends GraphOptions {
  exec?: string[];
}

/** tape comes first, because a tape file may take its mocks from node:test. */
const RUNNERS = ["tape", "node:test"] as const;

/** Whether a specifier is that of a runner which prints TAP. */
export function isRunner(specifier: string): boolean {
  return usesTapcheck(specifier) || RUNNERS.some((runner) => runner === specifier);
}

/** What a script imports, and what the project's files beneath it do, down to the first level that has such a runner. */
export function importsDownToRunner(file: string, graph: ImportGraph): string[] {
  const specifiers: string[] = [];
  for (const level of graph.levels(kindOf(file) ? [realPath(file)] : [])) {
    const requests = level.flatMap((module) => graph.factsOf(module)?.requests ?? []);
    const found = requests.filter(({ kind }) => kind !== "mention").map((it) => it.specifier);
    specifiers.push(...found);
    if (found.some(isRunner)) break;
  }
  return specifiers;
}

/** The same for a file that is not tapcheck's. Undefined for one that is, or that we do not load. */
export function foreignImports(
  file: string,
  options: DetectOptions,
  graph: ImportGraph = new ImportGraph(options),
): Set<string> | undefined {
  if (options.exec || !isScript(file)) return undefined;
  const specifiers = importsDownToRunner(file, graph);
  return specifiers.some(usesTapcheck) ? undefined : new Set(specifiers);
}

/** The runner that a file uses, if it is one that tapcheck can report from the inside. */
export function runnerOf(
  file: string,
  options: DetectOptions,
  graph?: ImportGraph,
): OtherRunner | undefined {
  const imports = foreignImports(file, options, graph);
  return RUNNERS.find((runner) => imports?.has(runner));
}

/** Whether a file has nothing to run, because all that it holds is types. */
export function holdsOnlyTypes(file: string): boolean {
  const tree = isScript(file) ? treeOf(file) : undefined;
  return tree !== undefined && hasOnlyTypes(tree);
}
