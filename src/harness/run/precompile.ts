// Compiles a test file and what it imports before its process starts, so that one esbuild serves all.
import { isOurs } from "../../loader/context.ts";
import type { ImportGraph } from "../../loader/import-graph.ts";
import { fs } from "../../system/node.ts";

/** Gives a function that warms the cache for a file. It never fails: the test process will say why. */
export function createPrecompiler(graph: ImportGraph): (file: string) => Promise<void> {
  const { files } = graph;
  const started = new Map<string, Promise<Iterable<string>>>();

  const compileOne = async (file: string): Promise<Iterable<string>> => {
    try {
      const real = fs.realpathSync(file);
      // Only `import` needs JSON compiled, and then as an ES module.
      if (real.endsWith(".json") && files.formatOf(real) === "commonjs") return [];
      // A guess will do: the test process checks the entry, and compiles what this missed.
      if (files.looksCached(real)) return [];
      const { facts } = await files.loadInTurn(real);
      files.forget(real);
      return graph.follow(
        real,
        facts.requests.filter(({ kind }) => kind !== "mention"),
      ).files;
    } catch {
      return [];
    }
  };

  const visit = async (file: string, seen: Set<string>): Promise<void> => {
    if (seen.has(file) || !(isOurs(file) || file.endsWith(".json"))) return;
    seen.add(file);
    const imports = started.get(file) ?? compileOne(file);
    started.set(file, imports);
    await Promise.all(Array.from(await imports, (next) => visit(next, seen)));
  };
  let setUp: string[] | undefined;
  return async (file) => {
    const seen = new Set<string>();
    setUp ??= graph.setUpFiles();
    await Promise.all([file, ...setUp].map((one) => visit(one, seen)));
  };
}
