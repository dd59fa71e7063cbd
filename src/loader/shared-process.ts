// Loads one test file after another into a process that they share.
import { type Job, readJob } from "../protocol/job.ts";
import { url } from "../system/node.ts";
import { startDirectory } from "../system/project.ts";
import { createFormatReader } from "./format.ts";
import { becomeProgram, installLoader, runCommonjs } from "./run.ts";

const { queueMicrotask, setTimeout, setInterval, setImmediate, Date: RealDate } = globalThis;
const environment = { ...process.env };
const { nextTick } = process;
const { log } = console;
let exitListeners = 0;

function resetProcess(env: Job["env"]): void {
  const wanted = { ...environment, ...env };
  for (const name of Object.keys(process.env)) if (!(name in wanted)) delete process.env[name];
  for (const [name, value] of Object.entries(wanted))
    if (process.env[name] !== value) process.env[name] = value;
  process.chdir(startDirectory);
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

/** Supplies the files that the command sends, each to be run with these arguments. */
export function supplyFiles(args: string[]): {
  next(): (() => Promise<unknown> | undefined) | undefined;
  isReusable(): boolean;
} {
  const formatOf =
    (process.execArgv.includes("--import") ? undefined : installLoader()?.formatOf) ??
    createFormatReader();
  const next = (): (() => Promise<unknown> | undefined) | undefined => {
    const job = readJob();
    if (!job) return undefined;
    resetProcess(job.env);
    const program = becomeProgram(job.file, args);
    exitListeners = process.listenerCount("exit") + process.listenerCount("beforeExit");
    return () =>
      formatOf(program) === "module"
        ? import(url.pathToFileURL(program).href)
        : void runCommonjs(program);
  };
  return { next, isReusable: () => !isSpoiled() };
}
