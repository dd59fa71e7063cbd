// Where a file's output comes from: a process of its own, or a recording.
import fs from "node:fs";
import { causeOf } from "../../system/errors.ts";
import type { Ending } from "../read/judge.ts";
import { type Child, startChild } from "./child.ts";

/** Takes a file's output. */
export type Sink = Record<"stdout" | "stderr", (bytes: Buffer) => void>;

/** Output on its way. */
export type Source = Pick<Child, "ended" | "stop">;

/** Runs a command. It has our own streams for what is not taken, and our input unless its errors are. */
export function fromProcess(
  command: string[],
  env: NodeJS.ProcessEnv,
  { stdout, stderr }: Partial<Sink> = {},
): Source {
  const outputs = [stdout, stderr].map((take) => (take ? "pipe" : "inherit"));
  const child = startChild(command, env, [stderr ? "ignore" : "inherit", ...outputs]);
  if (stdout) child.process.stdout?.on("data", stdout);
  if (stderr) child.process.stderr?.on("data", stderr);
  return child;
}

/** Reads a .tap file, or standard input for "-". */
export function fromRecording(file: string, take: Sink["stdout"]): Source {
  const stream = file === "-" ? process.stdin : fs.createReadStream(file);
  let stop = (): void => {};
  const ended = new Promise<Ending>((resolve) => {
    stream.on("data", take);
    stream.on("end", () => resolve({}));
    stream.on("error", (error: Error) => resolve({ cause: `cannot read it: ${causeOf(error)}` }));
    stop = () => {
      stream.destroy();
      resolve({});
    };
  });
  return { ended, stop };
}
