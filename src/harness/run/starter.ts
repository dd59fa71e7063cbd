// Starts each file in the way that suits it: by itself, in a shared process, or under another runner.
import { tidyCache } from "../../loader/cache.ts";
import { ImportGraph, rootsOf } from "../../loader/import-graph.ts";
import { isOurs } from "../../loader/module-names.ts";
import { PROVED_VARIABLE } from "../../loader/proofs.ts";
import { createTsxConfigs } from "../../loader/tsconfig/for-tsx.ts";
import { Tsconfigs } from "../../loader/tsconfig/tsconfigs.ts";
import { warn } from "../../system/command-output.ts";
import { isRecording, isScript } from "../../system/file-types.ts";
import { ensure, remembering } from "../../system/maps.ts";
import { fs, path } from "../../system/node.ts";
import type { Options } from "../options/table.ts";
import { runnerOf } from "../other-runners/detect.ts";
import { startOtherRunner } from "../other-runners/start.ts";
import { fileVariables } from "./environment.ts";
import { Hosts } from "./hosts.ts";
import { commandFor, usesOurLoader, whyUnaskedTsx } from "./launch.ts";
import { fromProcess, fromRecording, type Sink, type Source } from "./output-source.ts";
import { canShareProcess } from "./sure-imports.ts";

/** The processes of one run. */
export type Starter = ReturnType<typeof createStarter>;

/** Gets ready to start files, all of which get the variables in `env`. */
export function createStarter(options: Options, env: NodeJS.ProcessEnv) {
  const { isolate, inspectBrk, exec, tsconfig, verbose } = options;
  const byOurLoader = !exec && usesOurLoader(options);
  const byTsx = !exec && !byOurLoader;
  const mayShare = isolate === "none" ? !exec : isolate === "modules" && byOurLoader;
  const graph = new ImportGraph(options);
  const read = remembering((file: string) => isOurs(file) && graph.readInTurn(file));
  const proved = new Set<string>();
  const tsconfigForTsx =
    byTsx && (tsconfig || !env.TSX_TSCONFIG_PATH)
      ? createTsxConfigs(new Tsconfigs(tsconfig && path.resolve(tsconfig), false))
      : undefined;
  /** By the tsconfig that tsx is given, since a process can have only one. */
  const hosts = new Map<string | undefined, Hosts>();
  if (byOurLoader) tidyCache();
  if (verbose && byTsx) {
    const reason = whyUnaskedTsx(options);
    if (reason) warn(`TypeScript is loaded by tsx, because ${reason}`);
    if (isolate === "modules")
      warn("tsx cannot load modules afresh, so each file gets a new process");
  }

  return {
    /**
     * Proves a file's graph, which its time limit is not to count. Each module is examined once for
     * the run, and is compiled here if need be, so that one esbuild serves all. See loader/proofs.ts.
     */
    async prepare(file: string): Promise<void> {
      if (!byOurLoader || !isScript(file)) return;
      // Whatever is wrong with a file, its process will say.
      const roots = [...rootsOf(file), ...graph.setUpFiles()];
      for (const level of graph.levels(roots)) await Promise.all(level.map(read));
      tidyCache();
      proved.add(file);
    },

    /** Starts a file, less its `skipped` tests. With no `sink`, it has the command's own streams. */
    start(file: string, skipped: number[], sink?: Sink): Source {
      if (sink && isRecording(file)) return fromRecording(file, sink.stdout);
      const own = fileVariables(options, skipped, sink !== undefined);
      if (proved.has(file)) own[PROVED_VARIABLE] = "1";
      const config = isScript(file) ? tsconfigForTsx?.(fs.realpathSync(file)) : undefined;
      const common = config ? { ...env, TSX_TSCONFIG_PATH: config } : env;
      const other = runnerOf(file, options, graph);
      if (other) return startOtherRunner(other, file, options, { ...common, ...own }, sink);
      if (!sink || !mayShare || inspectBrk !== undefined || !canShareProcess(graph, file))
        return fromProcess(commandFor(file, options), { ...common, ...own }, sink);
      const shared = ensure(hosts, config, () => new Hosts(options, common, graph));
      return shared.run({ file, env: own }, sink);
    },

    /** Ends the shared processes, and gives what is to be said of them. */
    async close(): Promise<string[]> {
      await Promise.all(Array.from(hosts.values(), (shared) => shared.close()));
      return [...hosts.values()].flatMap((shared) => shared.notices);
    },
  };
}
