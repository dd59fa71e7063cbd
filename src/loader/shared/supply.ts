// Loads one test file after another into a process that they share.

import { type Report, readJob } from "../../protocol/job.ts";
import { attempt } from "../../system/attempt.ts";
import { cachedModules } from "../../system/internals/module-cache.ts";
import { startDirectory } from "../../system/project.ts";
import { installLoader, type Loader } from "../install.ts";
import { placeLinkError } from "../load-errors.ts";
import { becomeProgram } from "../run.ts";
import { withFreshModules } from "./fresh-modules.ts";
import { withSameModules } from "./same-modules.ts";

/** One way for files to share a process. */
export interface Sharing {
  /** Starts a file. An ES module gives the promise of its import. */
  run(program: string): Promise<unknown> | undefined;
  /** Makes the process ready for another file, unless the one that has just run has `left` something. */
  endFile(): Report;
}

function chooseSharing(
  loader: Loader | undefined,
  mode: string,
  isOwnHandle: (handle: object) => boolean,
): Sharing {
  if (mode !== "modules") return withSameModules(loader);
  if (loader?.active && !attempt(cachedModules).threw) return withFreshModules(loader, isOwnHandle);
  const left = ["modules that this Node cannot load afresh"];
  return { ...withSameModules(loader), endFile: () => ({ left }) };
}

/** Supplies the files that the command sends, each to be run with these arguments. */
export function supplyFiles(
  mode: string,
  args: string[],
  isOwnHandle: (handle: object) => boolean,
): {
  next(): (() => Promise<unknown> | undefined) | undefined;
  endFile(): Report;
} {
  const loader = process.execArgv.includes("--import")
    ? undefined
    : installLoader(mode === "modules");
  const sharing = chooseSharing(loader, mode, isOwnHandle);
  const next = (): (() => Promise<unknown> | undefined) | undefined => {
    const job = readJob();
    if (!job) return undefined;
    Object.assign(process.env, job.env);
    process.chdir(startDirectory);
    const program = becomeProgram(job.file, args);
    return () =>
      sharing
        .run(program)
        ?.catch((error) => Promise.reject(loader ? placeLinkError(error, loader.files) : error));
  };
  return { next, endFile: sharing.endFile };
}
