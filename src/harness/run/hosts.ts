// `--isolate modules` and `none`: long-lived processes that run one file after another.

import type { Writable } from "node:stream";
import type { Job } from "../../protocol/job.ts";
import { endMarker } from "../../protocol/records.ts";
import type { Ending } from "../read/judge.ts";
import { type Child, startChild } from "./child.ts";
import { hostCommand, type LaunchOptions } from "./launch.ts";
import type { Sink, Source } from "./output-source.ts";

interface Host {
  child: Child;
  /** The file that it is running. */
  current?: { sink: Sink; marks: number; finish(ending: Ending): void };
}

/** Passes bytes on up to `marker`, and then reports the status byte that follows it. */
function splitAtMarker(
  marker: Buffer,
  pass: (bytes: Buffer) => void,
  found: (status: number) => void,
): (bytes?: Buffer) => void {
  const length = marker.length + "000\n".length;
  let held: Buffer = Buffer.alloc(0);
  return (bytes) => {
    let rest = bytes && held.length === 0 ? bytes : Buffer.concat([held, bytes ?? Buffer.alloc(0)]);
    for (
      let at = rest.indexOf(marker);
      at !== -1 && at + length <= rest.length;
      at = rest.indexOf(marker)
    ) {
      pass(rest.subarray(0, at));
      found(Number(rest.toString("latin1", at + marker.length, at + length)));
      rest = rest.subarray(at + length);
    }
    // Only a tail that starts like the marker can turn out to be one.
    const start = bytes ? rest.indexOf(marker[0] ?? 0, Math.max(0, rest.length - length)) : -1;
    held = rest.subarray(start === -1 ? rest.length : start);
    pass(rest.subarray(0, rest.length - held.length));
  };
}

/** The shared processes of one run. */
export class Hosts {
  readonly #idle: Host[] = [];
  readonly #token = Math.random().toString(36).slice(2);
  readonly #options: LaunchOptions;
  readonly #env: NodeJS.ProcessEnv;

  constructor(options: LaunchOptions, env: NodeJS.ProcessEnv) {
    this.#options = options;
    this.#env = env;
  }

  /** Runs a file in an idle process, or in a new one. */
  run(job: Job, sink: Sink): Source {
    const host = this.#idle.pop() ?? this.#start();
    const ended = new Promise<Ending>((finish) => {
      host.current = { sink, marks: 0, finish };
    });
    jobsOf(host)?.write(`${JSON.stringify(job)}\n`);
    return { ended, stop: host.child.stop };
  }

  /** Lets the idle processes end by themselves, which is when they write their coverage. */
  async close(): Promise<void> {
    const hosts = this.#idle.splice(0);
    for (const host of hosts) jobsOf(host)?.end();
    await Promise.all(hosts.map((host) => host.child.ended));
  }

  #start(): Host {
    const child = startChild(hostCommand(this.#token, this.#options), this.#env, [
      "ignore",
      "pipe",
      "pipe",
      "pipe",
    ]);
    const host: Host = { child };
    const marker = Buffer.from(endMarker(this.#token));
    // A file has ended when both of its streams have reached the marker.
    const onMarker = (status: number): void => {
      if (!host.current || ++host.current.marks < 2) return;
      host.current.finish({ status });
      host.current = undefined;
      this.#idle.push(host);
    };
    const splitters = (["stdout", "stderr"] as const).map((name) => {
      const split = splitAtMarker(marker, (bytes) => host.current?.sink[name](bytes), onMarker);
      child.process[name]?.on("data", split);
      return split;
    });
    // A process that has died says so by ending.
    jobsOf(host)?.on("error", () => {});
    child.ended.then((ending) => {
      for (const split of splitters) split();
      if (this.#idle.includes(host)) this.#idle.splice(this.#idle.indexOf(host), 1);
      host.current?.finish(ending);
    });
    return host;
  }
}

function jobsOf(host: Host): Writable | undefined {
  return host.child.process.stdio?.[3] as Writable | undefined;
}
