// Gets a test file's graph ready before its process starts. Each module is examined once for the
// whole run, and is compiled here if need be, so that one esbuild serves all. See loader/proofs.ts.
import { tidyCache } from "../../loader/cache.ts";
import { isOurs } from "../../loader/context.ts";
import { type GraphOptions, ImportGraph } from "../../loader/import-graph.ts";
import { PROVED_VARIABLE } from "../../loader/proofs.ts";
import { realPath } from "../../system/files.ts";
import { remembering } from "../../system/maps.ts";

/** Proves the graphs of one run. */
export class Prover extends ImportGraph {
  readonly #read = remembering((file: string) => this.readInTurn(file));

  constructor(options: GraphOptions, { files }: ImportGraph) {
    super(options, files);
    tidyCache();
  }

  /** Gives the variables for a test's process. It never fails: that process will say what is wrong. */
  async prove(test: string): Promise<Record<string, string>> {
    try {
      for (const level of this.levels([realPath(test), ...this.setUpFiles()]))
        await Promise.all(level.filter(isOurs).map(this.#read));
      tidyCache();
      return { [PROVED_VARIABLE]: "1" };
    } catch {
      return {};
    }
  }
}
