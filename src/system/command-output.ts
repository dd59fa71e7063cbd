// The command's own exit, signals and standard streams.

import { oneLine } from "../protocol/tap-writing.ts";
import { fs } from "./node.ts";
import { BROKEN_PIPE, writeFully } from "./write.ts";

/** Output is written once there are this many characters, or after this many milliseconds. */
const FLUSH_AT = 32_768;
const FLUSH_AFTER = 10;
const SIGNALS = ["SIGHUP", "SIGINT", "SIGTERM"];

const lastActions = new Set<() => void>();
let buffered = "";
let flushQueued = false;
let blocked = 0;

/** Milliseconds since the process started. */
export function clock(): number {
  return process.uptime() * 1000;
}

/** Milliseconds spent waiting for a slow reader, during which no test could get on either. */
export function timeBlocked(): number {
  return blocked;
}

/** Whether this is a step of GitHub Actions. */
export function onGitHub(): boolean {
  return process.env.GITHUB_ACTIONS === "true";
}

function flush(): void {
  flushQueued = false;
  if (buffered === "") return;
  // GitHub's runner obeys "##[command]" anywhere in a line.
  const text = onGitHub() ? buffered.replaceAll("##[", "## [") : buffered;
  const start = clock();
  buffered = "";
  if (!writeFully(fs.writeSync, 1, text)) process.exit(BROKEN_PIPE);
  blocked += clock() - start;
}

/** Writes to standard output, soon. */
export function print(text: string): void {
  buffered += text;
  if (buffered.length >= FLUSH_AT) flush();
  else if (!flushQueued) {
    flushQueued = true;
    setTimeout(flush, FLUSH_AFTER);
  }
}

/** Writes to standard error. */
export function printError(text: string): void {
  flush();
  writeFully(fs.writeSync, 2, text);
}

/** One message on standard error, under the command's name. */
export function warn(message: string): void {
  printError(`tapcheck: ${message.split("\n").map(oneLine).join("\n")}\n`);
}

/** Ends the command once all output is written. */
export function exit(status: number): never {
  flush();
  return process.exit(status);
}

/** Has `action` run however the command ends, and gives a function that cancels it. */
export function atExit(action: () => void): () => void {
  if (!process.listeners("exit").includes(runLastActions)) process.on("exit", runLastActions);
  lastActions.add(action);
  return () => void lastActions.delete(action);
}

function runLastActions(): void {
  for (const action of [...lastActions].reverse()) action();
  flush();
}

/** Aborts, with the signal's name as the reason, when one arrives. A second one ends the command. */
export function watchSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of SIGNALS) {
    process.on(name, () =>
      controller.signal.aborted ? exit(signalStatus(name)) : controller.abort(name),
    );
  }
  return controller.signal;
}

/** The status that a shell reports for a program ended by this signal. */
export function signalStatus(name: string): number {
  return 128 + (Reflect.get(process.getBuiltinModule("node:os").constants.signals, name) ?? 0);
}

/** Standard output's width, if it is a terminal. */
export function terminalWidth(): number | undefined {
  return process.getBuiltinModule("node:tty").isatty(1) ? process.stdout.columns || 80 : undefined;
}

/** Whether to colour standard output. */
export function wantsColour(): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return !["0", "false"].includes(FORCE_COLOR);
  return !NO_COLOR && TERM !== "dumb" && terminalWidth() !== undefined;
}

/** Standard input, as a stream. */
export function standardInput(): NodeJS.ReadStream {
  return process.stdin;
}
