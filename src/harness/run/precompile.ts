// Compiles a test file and what it imports before its process starts, so that one esbuild serves all.

import type { Request } from "../../loader/compile/scan.ts";
import { isOurs } from "../../loader/context.ts";
import type { ImportGraph } from "../../loader/import-graph.ts";
import { realPath } from "../../system/files.ts";
import { path } from "../../system/node.ts";

/** What a file imports, and the files among that which may need compiling too. */
interface Step {
  requests: Request[];
  next: Iterable<string>;
}

/**
 * Gives a function that warms the cache for a file, and tells what the file itself imports. It never
 * fails: the test process will say what is wrong.
 */
export function createPrecompiler(graph: ImportGraph): (file: string) => Promise<Request[]> {
  const { files } = graph;
  const started = new Map<string, Promise<Step>>();

  const compileOne = async (file: string): Promise<Step> => {
    try {
      // Only `import` needs JSON compiled, and then as an ES module.
      const isWanted = file.endsWith(".json")
        ? files.formatOf(path.resolve(file)) === "module"
        : isOurs(file);
      if (!isWanted) return { requests: [], next: [] };
      const real = realPath(file);
      const cached = files.cached(real);
      const requests = (cached ?? (await files.loadInTurn(real))).facts.requests.filter(
        ({ kind }) => kind !== "mention",
      );
      files.forget(real);
      // What lies beneath a cached file mostly is cached too, and the test process compiles the rest.
      return { requests, next: cached ? [] : graph.follow(real, requests).files };
    } catch {
      return { requests: [], next: [] };
    }
  };

  const visit = async (file: string, seen: Set<string>): Promise<Request[]> => {
    if (seen.has(file)) return [];
    seen.add(file);
    const step = started.get(file) ?? compileOne(file);
    started.set(file, step);
    const { requests, next } = await step;
    await Promise.all(Array.from(next, (one) => visit(one, seen)));
    return requests;
  };
  let setUp: string[] | undefined;
  return async (file) => {
    const seen = new Set<string>();
    setUp ??= graph.setUpFiles();
    const [requests = []] = await Promise.all([file, ...setUp].map((one) => visit(one, seen)));
    return requests;
  };
}
