// Imports an ES module as the program. The project's modules, and tapcheck's own entries,
// are linked without Node's hooks.
import { unlessThrown } from "../../system/attempt.ts";
import { type KnownModule, moduleJobs } from "../../system/internals/module-jobs.ts";
import { areInternalsExposed, internalRequire } from "../../system/internals/node-loader.ts";
import { remembering } from "../../system/maps.ts";
import { Module } from "../../system/node.ts";
import { importModule } from "../../system/own-files.ts";
import { cachedDataOf, keepAtExit } from "../code-cache.ts";
import type { Loader } from "../install.ts";
import { isOurs } from "../module-names.ts";
import { needsNode } from "../project-files.ts";
import { tellUser } from "../settings.ts";
import { isOwnEntry, ownEntryCode } from "./facade.ts";
import { fileOf, urlOf } from "./import.ts";

const jobsOf = remembering(({ settings }: Loader) => {
  // From Node 22, getting at the jobs without the flag costs more than they save.
  if ("registerHooks" in Module && !areInternalsExposed()) return undefined;
  const jobs = unlessThrown(() => moduleJobs(internalRequire()));
  if (!jobs?.canLink && settings.verbose)
    tellUser(
      "this Node links modules in a way that tapcheck does not know, so they load more slowly",
    );
  return jobs;
});

function describeKnown(loader: Loader, address: string): KnownModule | undefined {
  const file = loader.active && fileOf(address);
  if (!file) return undefined;
  if (isOwnEntry(file)) return { code: ownEntryCode(file), linkOf: () => undefined };
  // If it does not compile, the hooks will say so.
  const loaded = isOurs(file) ? unlessThrown(() => loader.files.load(file)) : undefined;
  if (loaded?.format !== "module") return undefined;
  const module = loader.toRun(loaded, address);
  const { code, facts } = module;
  const linkOf = (specifier: string): string | undefined => {
    const target = loader.files.answerTo(specifier, file, "import")?.value;
    return target && urlOf(target);
  };
  if (loader.loadsAgain || facts.usesMeta || needsNode(module)) return { code, linkOf };
  const keep = (take: () => Buffer): void => keepAtExit(module, take);
  return { code, linkOf, cachedData: cachedDataOf(module), keep };
}

/** Imports a file as the program. */
export function importProgram(loader: Loader, file: string): Promise<unknown> {
  const describe = (address: string) => describeKnown(loader, address);
  return jobsOf(loader)?.importProgram(urlOf(file), describe) ?? importModule(urlOf(file));
}

/** The same, and its outcome is that of the process. */
export function runModule(loader: Loader, file: string): void {
  const jobs = jobsOf(loader);
  if (jobs) jobs.runEntry(() => importProgram(loader, file));
  else queueMicrotask(() => Module.runMain(file));
}
