// Finds out before any test runs whether the options for loading can work.
import { ImportGraph } from "../../loader/import-graph.ts";
import { Tsconfigs } from "../../loader/tsconfig/tsconfigs.ts";
import { UsageError } from "../../system/errors.ts";
import { fs, path } from "../../system/node.ts";
import type { Options } from "./table.ts";

/** Refuses a set-up file that is not there, and a tsconfig that was named and cannot be read. */
export function checkLoading(options: Pick<Options, "tsconfig" | "import">): void {
  if (options.tsconfig) {
    const problem = new Tsconfigs(path.resolve(options.tsconfig), false).starting?.problem;
    if (problem !== undefined)
      throw new UsageError(`--tsconfig: cannot read ${options.tsconfig}: ${problem}`);
  }
  for (const file of options.import?.filter(path.isAbsolute) ?? []) {
    if (!fs.existsSync(file) && new ImportGraph({ import: [file] }).setUpFiles().length === 0) {
      throw new UsageError(`--import: no such file: ${path.relative("", file)}`);
    }
  }
}
