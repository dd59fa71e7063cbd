// Loads one test file after another into a process that they share.

import { readJob } from "../../protocol/job.ts";
import { startDirectory } from "../../system/project.ts";
import { installLoader, type Loader } from "../install.ts";
import { placeLinkError } from "../load-errors.ts";
import { becomeProgram } from "../run.ts";
import { tellUser } from "../settings.ts";
import { withFreshModules } from "./fresh-modules.ts";
import { withSameModules } from "./same-modules.ts";

/** One way for files to share a process. */
export interface Sharing {
  /** Starts a file. An ES module gives the promise of its import. */
  run(program: string): Promise<unknown> | undefined;
  /** Whether the file that has just run left the process fit for another. If so, it is made ready for one. */
  isReusable(): boolean;
}

function chooseSharing(
  loader: Loader | undefined,
  mode: string,
  isOwnHandle: (handle: object) => boolean,
): Sharing {
  if (mode !== "modules") return withSameModules(loader);
  try {
    if (loader?.active) return withFreshModules(loader, isOwnHandle);
  } catch {
    if (loader?.settings.verbose)
      tellUser("this Node cannot load modules afresh, so each file gets a new process");
  }
  return { ...withSameModules(loader), isReusable: () => false };
}

/** Supplies the files that the command sends, each to be run with these arguments. */
export function supplyFiles(
  mode: string,
  args: string[],
  isOwnHandle: (handle: object) => boolean,
): {
  next(): (() => Promise<unknown> | undefined) | undefined;
  isReusable(): boolean;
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
  return { next, isReusable: sharing.isReusable };
}
