// Gets a test file's graph ready before its process starts. Each module is examined once for the
// whole run, and is compiled here if need be, so that one esbuild serves all. See loader/proofs.ts.
import { tidyCache } from "../../loader/cache.ts";
import type { ImportGraph } from "../../loader/import-graph.ts";
import { isOurs } from "../../loader/module-names.ts";
import { PROVED_VARIABLE } from "../../loader/proofs.ts";
import { kindOf, realPath } from "../../system/files.ts";
import { remembering } from "../../system/maps.ts";

type Variables = Record<string, string>;

/** Gives a function that proves a test's graph, and gives the variables that tell its process so. */
export function createProver(graph: ImportGraph): (test: string) => Promise<Variables> {
  const read = remembering((file: string) => isOurs(file) && graph.readInTurn(file));
  tidyCache();
  return async (test) => {
    // Whatever is wrong with a file, its process will say.
    const roots = [...(kindOf(test) ? [realPath(test)] : []), ...graph.setUpFiles()];
    for (const level of graph.levels(roots)) await Promise.all(level.map(read));
    tidyCache();
    return { [PROVED_VARIABLE]: "1" };
  };
}
