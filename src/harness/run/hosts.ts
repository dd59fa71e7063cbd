// `--isolate modules` and `none`: long-lived processes that run one file after another.

import type { Writable } from "node:stream";
import type { ImportGraph } from "../../loader/import-graph.ts";
import { type Job, type Report, SET_UP_ONCE } from "../../protocol/job.ts";
import { displayPath } from "../../system/paths.ts";
import { oneLine } from "../../system/text.ts";
import type { Options } from "../options/table.ts";
import type { Ending } from "../read/judge.ts";
import { type Child, startChild } from "./child.ts";
import { hostCommand } from "./launch.ts";
import type { Sink, Source } from "./output-source.ts";
import { splitAtReports } from "./reports-in-output.ts";
import { packagesOf } from "./sure-imports.ts";

/** How a file ended, and what it left behind if its process can run no other. */
type Outcome = Ending & { left?: string[] };

interface Host {
  child: Child;
  jobs: Writable | undefined;
  /** The packages that have changed it as they loaded. Only a file that loads them all may run in it. */
  packages: Set<string>;
  /** The file that it is running. */
  current?: { sink: Sink; reports: number; left?: string[]; resolve(outcome: Outcome): void };
}

/** So many processes may wait for a file that suits them. */
const MAX_IDLE = 4;
const MAX_NAMED = 5;
const EXITED = "a call of process.exit, or something still running";
const REUSED =
  "earlier files had run in this file's process; to rule them out, run it with --isolate process";

function list(names: string[]): string {
  const more = names.length > MAX_NAMED ? `, and ${names.length - MAX_NAMED} more` : "";
  return names.slice(0, MAX_NAMED).join(", ") + more;
}

function startHost(options: Options, env: NodeJS.ProcessEnv): Host {
  const token = Math.random().toString(36).slice(2);
  const child = startChild(hostCommand(token, options), env, ["ignore", "pipe", "pipe", "pipe"]);
  const jobs = child.process.stdio?.[3] as Writable | undefined;
  const host: Host = { child, jobs, packages: new Set() };
  const finish = (outcome: Outcome): void => {
    host.current?.resolve(outcome);
    host.current = undefined;
  };
  const onReport = ({ status, packages = [], left }: Report): void => {
    for (const file of packages) host.packages.add(file);
    if (!host.current) return;
    host.current.left = left;
    // A file has ended when both of its streams have.
    if (!left && ++host.current.reports === 2) finish({ status });
  };
  const splitters = (["stdout", "stderr"] as const).map((name) => {
    const split = splitAtReports(token, (bytes) => host.current?.sink[name](bytes), onReport);
    child.process[name]?.on("data", split);
    return split;
  });
  // A process that has died says so by ending.
  jobs?.on("error", () => {});
  child.ended.then((ending) => {
    for (const split of splitters) split();
    jobs?.destroy();
    finish({ ...ending, left: host.current?.left ?? (ending.status === 0 ? [EXITED] : undefined) });
  });
  return host;
}

/** The shared processes of one run. */
export class Hosts {
  readonly #options: Options;
  readonly #env: NodeJS.ProcessEnv;
  readonly #graph: ImportGraph;
  readonly #endings: Promise<unknown>[] = [];
  #idle: Host[] = [];
  #files = 0;
  /** For each file that could not pass its process on, what it left behind. */
  readonly #spoilers: string[][] = [];

  constructor(options: Options, env: NodeJS.ProcessEnv, graph: ImportGraph) {
    this.#graph = graph;
    this.#options = options;
    this.#env = options.isolate === "none" ? { ...env, [SET_UP_ONCE]: "1" } : env;
  }

  /** Why most files got a new process, if they did. */
  get notices(): string[] {
    const { length } = this.#spoilers;
    if (this.#options.isolate !== "modules" || length < 2 || length <= this.#files / 2) return [];
    const counts = new Map<string, number>();
    for (const name of this.#spoilers.flat()) counts.set(name, (counts.get(name) ?? 0) + 1);
    const most = Math.max(...counts.values());
    const causes = [...counts.keys()].filter((name) => counts.get(name) === most);
    return [
      `--isolate modules needed a new process after ${length} of ${this.#files} files; ${most} left behind ${list(causes)}`,
    ];
  }

  /** Runs a file in an idle process that suits it, or in a new one. */
  run(job: Job, sink: Sink): Source {
    let loaded: Set<string | undefined> | undefined;
    const unloaded = ({ packages }: Host): string[] => {
      if (packages.size > 0) loaded ??= packagesOf(this.#graph, job.file);
      return [...packages].filter((file) => !loaded?.has(file));
    };
    const idle = this.#idle.filter(({ jobs }) => jobs?.writable);
    const [used] = idle
      .filter((host) => unloaded(host).length === 0)
      .sort((one, other) => other.packages.size - one.packages.size);
    if (!used && idle.length >= MAX_IDLE) idle.shift()?.jobs?.end();
    this.#idle = idle.filter((host) => host !== used);
    const host = used ?? startHost(this.#options, this.#env);
    if (!used) this.#endings.push(host.child.ended);
    this.#files++;
    const outcome = new Promise<Outcome>((resolve) => {
      host.current = { sink, reports: 0, resolve };
    });
    host.jobs?.write(`${JSON.stringify(job)}\n`);
    const ended = outcome.then(({ left, ...ending }) => {
      // No file can be known to import these before it starts.
      const lazy = unloaded(host).map(
        (file) => `the changes of ${displayPath(file)}, which it loaded lazily`,
      );
      if (left || lazy.length > 0) this.#retire(host, left ?? lazy, sink);
      else this.#idle.push(host);
      return { ...ending, hint: used && REUSED };
    });
    return { ended, stop: host.child.stop };
  }

  /** Lets the processes end by themselves, which is when they write their coverage. */
  async close(): Promise<void> {
    for (const { jobs } of this.#idle.splice(0)) jobs?.end();
    await Promise.all(this.#endings.splice(0));
  }

  #retire({ jobs }: Host, left: string[], sink: Sink): void {
    jobs?.end();
    this.#spoilers.push(left);
    const text = `the next file gets a new process, because this one left behind ${list(left)}`;
    if (this.#options.verbose) sink.stderr(Buffer.from(`tapcheck: ${oneLine(text)}\n`));
  }
}
