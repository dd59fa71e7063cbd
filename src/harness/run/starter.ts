// Starts each file in the way that suits it: by itself, in a shared process, or under another runner.
import { ImportGraph } from "../../loader/import-graph.ts";
import { createTsxConfigs } from "../../loader/tsconfig/for-tsx.ts";
import { Tsconfigs } from "../../loader/tsconfig/tsconfigs.ts";
import { warn } from "../../system/command-output.ts";
import { isRecording, isScript } from "../../system/file-types.ts";
import { fs, path } from "../../system/node.ts";
import { runnerOf } from "../other-runners/detect.ts";
import { startOtherRunner } from "../other-runners/start.ts";
import { startChild } from "./child.ts";
import { Hosts } from "./hosts.ts";
import { commandFor, type LaunchOptions, usesOurLoader, whyUnaskedTsx } from "./launch.ts";
import { fromProcess, fromRecording, type Sink, type Source } from "./output-source.ts";
import { Prover } from "./prover.ts";
import { canShareProcess } from "./sure-imports.ts";

/** The processes of one run. */
export class Starter {
  readonly #options: LaunchOptions;
  readonly #env: NodeJS.ProcessEnv;
  readonly #shares: boolean;
  /** By the tsconfig that tsx is given, since a process can have only one. */
  readonly #hosts = new Map<string | undefined, Hosts>();
  readonly #graph: ImportGraph;
  readonly #prover: Prover | undefined;
  /** By file, what the prover has to tell its process. */
  readonly #proofs = new Map<string, Record<string, string>>();
  readonly #tsconfigForTsx: ((file: string) => string | undefined) | undefined;

  constructor(options: LaunchOptions, env: NodeJS.ProcessEnv) {
    const { isolate, inspectBrk, exec, tsconfig, verbose } = options;
    const ours = usesOurLoader(options);
    this.#options = options;
    this.#env = env;
    this.#shares =
      !exec && inspectBrk === undefined && (isolate === "none" || (isolate === "modules" && ours));
    this.#graph = new ImportGraph(options);
    if (exec) return;
    if (ours) this.#prover = new Prover(options, this.#graph);
    else if (tsconfig || !env.TSX_TSCONFIG_PATH)
      this.#tsconfigForTsx = createTsxConfigs(
        new Tsconfigs(tsconfig && path.resolve(tsconfig), false),
      );
    const reason = verbose && whyUnaskedTsx(options);
    if (reason) warn(`TypeScript is loaded by tsx, because ${reason}`);
    if (verbose && isolate === "modules" && !ours)
      warn("tsx cannot load modules afresh, so each file gets a new process");
  }

  /** Does the work for a file that its time limit is not to count. */
  async prepare(file: string): Promise<void> {
    if (this.#prover && isScript(file)) this.#proofs.set(file, await this.#prover.prove(file));
  }

  /** Starts a file, with some more variables. With no `sink`, it has the command's own streams. */
  start(file: string, given: Record<string, string>, sink?: Sink): Source {
    if (sink && isRecording(file)) return fromRecording(file, sink);
    const variables = { ...given, ...this.#proofs.get(file) };
    const tsconfig = isScript(file) ? this.#tsconfigForTsx?.(fs.realpathSync(file)) : undefined;
    const shared = tsconfig ? { ...this.#env, TSX_TSCONFIG_PATH: tsconfig } : this.#env;
    const other = runnerOf(file, this.#options, this.#prover ?? this.#graph);
    if (other)
      return startOtherRunner(other, file, this.#options, { ...shared, ...variables }, sink);
    if (sink && this.#shares && canShareProcess(this.#graph, file)) {
      const hosts = this.#hosts.get(tsconfig) ?? new Hosts(this.#options, shared, this.#graph);
      this.#hosts.set(tsconfig, hosts);
      return hosts.run({ file, env: variables }, sink);
    }
    const [command, env] = [commandFor(file, this.#options), { ...shared, ...variables }];
    return sink ? fromProcess(command, env, sink) : startChild(command, env, "inherit");
  }

  /** Ends the shared processes. */
  async close(): Promise<void> {
    await Promise.all(Array.from(this.#hosts.values(), (hosts) => hosts.close()));
  }

  /** What is to be said of the run as a whole. */
  get notices(): string[] {
    return [...this.#hosts.values()].flatMap((hosts) => hosts.notices);
  }
}
