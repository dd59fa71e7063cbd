// Which runner a test file is written for, going by what it imports.
import type { Request } from "../../loader/compile/scan.ts";
import { type GraphOptions, ImportGraph } from "../../loader/import-graph.ts";
import { compiler, type ProjectFiles } from "../../loader/project-files.ts";
import type { OtherRunner } from "../../protocol/other-runners.ts";
import { isScript } from "../../system/file-types.ts";
import { fs } from "../../system/node.ts";

/** The options that decide how a file's imports are read. */
export interface DetectOptions extends GraphOptions {
  exec?: string[];
  cache?: boolean;
}

/** tape comes first, because a tape file may take its mocks from node:test. */
const RUNNERS = ["tape", "node:test"] as const;
/** A file that has such a line, and names no other runner, is spared the look at its imports. */
const IMPORTS_TAPCHECK =
  /^(?:(?:import [^"'\n]*|\} )from |(?:const [^"'\n]*|\} = )require\()["']tapcheck["']/m;
const NAMES_RUNNER = /["'](tape|node:test)["']/;

/** What one file imports. Nothing if it does not compile, which running it will report. */
function requestsOf(file: string, files: ProjectFiles, cache = true): Request[] {
  try {
    if (cache) return files.load(file).facts.requests;
    const [format, settings] = [files.formatOf(file), files.tsconfigs.settingsOf(file)];
    const source = fs.readFileSync(file);
    return compiler().compile({ file, format, source, settings, converted: false }).facts.requests;
  } catch {
    return [];
  }
}

/**
 * What a script imports, and what the project's files beneath it do, down to the first level that
 * has a runner which prints TAP. Undefined if that is tapcheck, or if there is no telling.
 */
export function foreignImports(file: string, options: DetectOptions): Set<string> | undefined {
  if (options.exec || !isScript(file)) return undefined;
  try {
    const text = fs.readFileSync(file, "latin1");
    if (IMPORTS_TAPCHECK.test(text) && !NAMES_RUNNER.test(text)) return undefined;
    const graph = new ImportGraph(options);
    const imports = new Set<string>();
    let level = [fs.realpathSync(file)];
    const seen = new Set(level);
    while (level.length > 0) {
      const steps = level.map((parent) => ({
        parent,
        requests: requestsOf(parent, graph.files, options.cache).filter(
          ({ kind }) => kind !== "mention",
        ),
      }));
      for (const { specifier } of steps.flatMap((step) => step.requests)) imports.add(specifier);
      if (imports.has("tapcheck")) return undefined;
      if (RUNNERS.some((runner) => imports.has(runner))) break;
      level = steps
        .flatMap(({ parent, requests }) => [...graph.follow(parent, requests).files])
        .filter((next) => isScript(next) && !seen.has(next) && seen.add(next));
    }
    return imports;
  } catch {
    return undefined;
  }
}

/** The runner that a file uses, if it is one that tapcheck can report from the inside. */
export function runnerOf(file: string, options: DetectOptions): OtherRunner | undefined {
  const imports = foreignImports(file, options);
  return RUNNERS.find((runner) => imports?.has(runner));
}
