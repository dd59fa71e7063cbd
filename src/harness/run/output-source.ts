// Where a file's output comes from: a process of its own, or a recording.
import fs from "node:fs";
import { causeOf } from "../../system/errors.ts";
import type { Ending } from "../read/judge.ts";
import { startChild } from "./child.ts";

/** Takes a file's output. */
export interface Sink {
  stdout(bytes: Buffer): void;
  stderr(bytes: Buffer): void;
}

/** Output on its way. */
export interface Source {
  ended: Promise<Ending>;
  stop(): void;
}

/** Runs a command in a process of its own. */
export function fromProcess(command: string[], env: NodeJS.ProcessEnv, sink: Sink): Source {
  const child = startChild(command, env, ["ignore", "pipe", "pipe"]);
  child.process.stdout?.on("data", sink.stdout);
  child.process.stderr?.on("data", sink.stderr);
  return child;
}

/** Reads a .tap file, or standard input for "-". */
export function fromRecording(file: string, sink: Sink): Source {
  const stream = file === "-" ? process.stdin : fs.createReadStream(file);
  let stop = (): void => {};
  const ended = new Promise<Ending>((resolve) => {
    stream.on("data", sink.stdout);
    stream.on("end", () => resolve({}));
    stream.on("error", (error: Error) => resolve({ cause: `cannot read it: ${causeOf(error)}` }));
    stop = () => {
      stream.destroy();
      resolve({});
    };
  });
  return { ended, stop };
}
