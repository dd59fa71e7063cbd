// A tsconfig's `customConditions` are tsc's alone, so the tests may load other files than it checks.
import { type GraphOptions, ImportGraph, SET_UP } from "../../loader/import-graph.ts";
import type { ConfigFile } from "../../loader/tsconfig/config-file.ts";
import { quoteWord } from "../../system/command-line-quoting.ts";
import { isScript } from "../../system/file-types.ts";
import { path } from "../../system/node.ts";
import { displayPath } from "../../system/paths.ts";
import { realPath } from "./real-path.ts";

/** A notice, if those conditions would lead one of the tests' imports to another file. */
export function noticeOfConditions(tests: string[], options: GraphOptions): string[] {
  const { conditions: given = [] } = options;
  const unmet = (tsconfig: ConfigFile | undefined): string[] =>
    (tsconfig?.config.compilerOptions?.customConditions ?? []).filter((it) => !given.includes(it));
  const graph = new ImportGraph(options);
  const { tsconfigs } = graph.files;
  const scripts = tests.filter(isScript).map((test) => path.resolve(test));
  // Few projects have any, and the others are spared the walk.
  const mayDiffer = (test: string): boolean =>
    [...tsconfigs.candidates(test)].some((tsconfig) => unmet(tsconfig).length > 0);
  if (!scripts.some(mayDiffer)) return [];

  for (const file of [...graph.levels([SET_UP, ...scripts.map(realPath)])].flat()) {
    const tsconfig = tsconfigs.ownOf(file);
    const lacking = unmet(tsconfig);
    if (!tsconfig || lacking.length === 0) continue;
    for (const link of graph.step(file).links) {
      if (link.leadsTo === "node" || link.kind === "mention") continue;
      const loaded = graph.byNode(link, file);
      const checked = graph.byNode(link, file, [...given, ...lacking]);
      if (!checked || checked === loaded || (link.file && link.file !== loaded)) continue;
      const flags = lacking.map((name) => `--conditions ${quoteWord(name)}`).join(" ");
      return [
        `customConditions in ${displayPath(tsconfig.path)} lead "${link.specifier}" to ${displayPath(checked)}, ` +
          `but the tests load ${loaded ? displayPath(loaded) : "no such file"}\n` +
          `  To test the files that tsc checks, pass ${flags}, or set "tapcheck.conditions" in package.json.`,
      ];
    }
  }
  return [];
}
