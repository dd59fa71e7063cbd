// The command's own standard streams, and its exit, which must wait for them.

import { fs, path } from "./node.ts";
import { onGitHub } from "./terminal.ts";
import { oneLine } from "./text.ts";
import { BROKEN_PIPE, writeFully } from "./write.ts";

/** Output is written once there are this many characters, or after this many milliseconds. */
const FLUSH_AT = 32_768;
const FLUSH_AFTER = 10;

const lastActions = new Set<() => void>();
let buffered = "";
let flushQueued = false;
let blocked = 0;
let stopped = 0;

/** Milliseconds since the process started, but for those that it spent stopped by Ctrl-Z. */
export function clock(): number {
  return process.uptime() * 1000 - stopped;
}

/** Writes all output, and then runs `action` with the clock stopped. */
export function outsideTime(action: () => void): void {
  flush();
  const start = clock();
  action();
  stopped += clock() - start;
}

/** Milliseconds spent waiting for a slow reader, during which no test could get on either. */
export function timeBlocked(): number {
  return blocked;
}

/** GitHub's runner obeys "##[command]" anywhere in a line that is not a command itself. */
function defused(text: string): string {
  return onGitHub() ? text.replaceAll("##[", "## [") : text;
}

function flush(): void {
  flushQueued = false;
  if (buffered === "") return;
  const text = defused(buffered);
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

/** Writes to standard error. Only `commands` may be obeyed by GitHub. */
export function printError(text: string, commands = false): void {
  if (text === "") return;
  flush();
  writeFully(fs.writeSync, 2, commands ? text : defused(text));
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

/** A new temporary directory. It is removed when the command ends, unless `keep` is called. */
export function scratchDirectory(name: string): { directory: string; keep(): void } {
  const base = process.getBuiltinModule("node:os").tmpdir();
  const directory = fs.mkdtempSync(path.join(base, `tapcheck-${name}-`));
  return { directory, keep: atExit(() => fs.rmSync(directory, { recursive: true, force: true })) };
}

function runLastActions(): void {
  for (const action of [...lastActions].reverse()) action();
  flush();
}
