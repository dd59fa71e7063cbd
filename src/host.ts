// The program of a shared process: `node host.cjs TOKEN [ARGUMENT...]`. It runs one test file after
// another, each until the event loop is dry, which is when a process of its own would have ended.
// A file that cannot end so, because it exits, crashes or leaks, takes the process with it.

import { createFormatReader } from "./loader/format.ts";
import { becomeProgram, installLoader, runCommonjs } from "./loader/run.ts";
import { META } from "./protocol/tap-writing.ts";
import { conclude, crash, hookProcess, UNSETTLED_AWAIT } from "./runtime/process.ts";
import { createFile, state } from "./runtime/state.ts";
import { fs, url } from "./system/node.ts";
import { writeFully } from "./system/write.ts";

/** One line of JSON on descriptor 3. */
export interface Job {
  file: string;
  env: Record<string, string>;
}

const JOBS = 3;
const { readSync } = fs;
const { queueMicrotask, setTimeout, setInterval, setImmediate, Date: RealDate } = globalThis;
const [token, ...args] = process.argv.slice(2);
const formatOf =
  (process.execArgv.includes("--import") ? undefined : installLoader()?.formatOf) ??
  createFormatReader();
const environment = { ...process.env };
const { nextTick } = process;
const { log } = console;
let loading = false;
let exitListeners = 0;

/** Blocks, so that nothing of the last file can run in between. Undefined when no job is left. */
function readJob(): Job | undefined {
  const buffer = Buffer.allocUnsafe(65_536);
  let length = 0;
  while (length === 0 || buffer[length - 1] !== 0x0a) {
    try {
      const count = readSync(JOBS, buffer, length, buffer.length - length, null);
      if (count === 0) return undefined;
      length += count;
    } catch (error) {
      if (!/^(EAGAIN|EINTR)$/.test(String((error as NodeJS.ErrnoException).code))) return undefined;
    }
  }
  return JSON.parse(buffer.toString("utf8", 0, length));
}

function resetProcess(env: Job["env"]): void {
  const wanted = { ...environment, ...env };
  for (const name of Object.keys(process.env)) if (!(name in wanted)) delete process.env[name];
  for (const [name, value] of Object.entries(wanted))
    if (process.env[name] !== value) process.env[name] = value;
  process.chdir(state.real.cwd);
  process.exitCode = undefined;
  state.real.clearTimeout(state.file.leakTimer);
  state.scopes.enterWith(undefined);
}

function startNext(): void {
  const job = readJob();
  if (!job) {
    state.file.closed = true;
    state.real.exit(0);
    return;
  }
  resetProcess(job.env);
  const program = becomeProgram(job.file, args);
  state.file = createFile();
  exitListeners = process.listenerCount("exit") + process.listenerCount("beforeExit");
  if (formatOf(program) === "commonjs") {
    runCommonjs(program);
    return;
  }
  loading = true;
  import(url.pathToFileURL(program).href).then(() => (loading = false), crash);
}

/** Whether the file has left something behind that only the end of its process can settle. */
function isSpoiled(): boolean {
  const originals = { queueMicrotask, setTimeout, setInterval, setImmediate, Date: RealDate };
  return (
    process.listenerCount("exit") + process.listenerCount("beforeExit") > exitListeners ||
    Object.entries(originals).some(
      ([name, original]) => Reflect.get(globalThis, name) !== original,
    ) ||
    process.nextTick !== nextTick ||
    console.log !== log
  );
}

hookProcess(() => {
  if (loading) process.exitCode ??= UNSETTLED_AWAIT;
  if (loading || isSpoiled()) return false;
  const marker = `\0${META}end ${token} ${String(conclude(true)).padStart(3, "0")}\n`;
  state.midLine = false;
  for (const stream of [1, 2]) writeFully(state.real.writeSync, stream, marker);
  state.real.setImmediate(startNext);
  return true;
});
startNext();
