// Loads one test file after another into a process that they share.

import { type FileSupply, readJob } from "../../protocol/job.ts";
import { attempt } from "../../system/attempt.ts";
import { cachedModules } from "../../system/internals/module-cache.ts";
import { url } from "../../system/node.ts";
import { importModule } from "../../system/own-files.ts";
import { startDirectory } from "../../system/project.ts";
import { createFormatReader } from "../format.ts";
import { installLoader, type Loader } from "../install.ts";
import { placeLinkError } from "../load-errors.ts";
import { becomeProgram, runCommonjs } from "../run.ts";
import { tsxArguments } from "../tsx.ts";
import { withFreshModules } from "./fresh-modules.ts";
import { withSameModules } from "./same-modules.ts";

/** One way for files to share a process. */
export interface Sharing extends Pick<FileSupply, "endFile"> {
  /** Does what comes before a file. It gives a promise if there is set-up to wait for. */
  prepare(program: string): Promise<unknown> | undefined;
}

function chooseSharing(loader: Loader | undefined, freshModules: boolean): Sharing {
  if (!freshModules) return withSameModules(loader);
  if (loader?.active && !attempt(cachedModules).threw) return withFreshModules(loader);
  const left = ["modules that this Node cannot load afresh"];
  return { ...withSameModules(loader), endFile: () => ({ left }) };
}

/** Supplies the files that the command sends, each to be run with these arguments. */
export function supplyFiles(freshModules: boolean, args: string[]): FileSupply {
  const hasTsx = tsxArguments().every((argument) => process.execArgv.includes(argument));
  const loader = hasTsx ? undefined : installLoader(freshModules);
  const formatOf = loader?.files.formatOf ?? createFormatReader();
  const { prepare, endFile } = chooseSharing(loader, freshModules);
  const load = (program: string): Promise<unknown> | undefined => {
    if (formatOf(program) !== "module") return void runCommonjs(program);
    if (!loader) return importModule(url.pathToFileURL(program).href);
    return loader.importProgram(program).catch((error) => Promise.reject(placeLinkError(error)));
  };
  const next: FileSupply["next"] = () => {
    const job = readJob();
    if (!job) return undefined;
    Object.assign(process.env, job.env);
    process.chdir(startDirectory);
    const program = becomeProgram(job.file, args);
    return () => prepare(program)?.then(() => load(program)) ?? load(program);
  };
  return { freshModules, next, endFile };
}
