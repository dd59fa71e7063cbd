// Imports an ES module as the program. The modules that the command has proved, and tapcheck's own
// entries, are linked without Node's hooks.
import {
  type KnownModule,
  type ModuleJobs,
  moduleJobs,
} from "../../system/internals/module-jobs.ts";
import { areInternalsExposed, internalRequire } from "../../system/internals/node-loader.ts";
import { Module } from "../../system/node.ts";
import { importModule } from "../../system/own-files.ts";
import { cachedDataOf, dueCode } from "../code-cache.ts";
import { type Context, needsNode } from "../context.ts";
import { readLoaderSettings, tellUser } from "../settings.ts";
import { isOwnEntry, ownEntryCode } from "./facade.ts";
import { fileOf, urlOf } from "./import.ts";

let jobs: ModuleJobs | null | undefined;

/** From Node 22, getting at the jobs without the flag costs more than they save. */
function findJobs(): ModuleJobs | null {
  if (jobs !== undefined) return jobs;
  if ("registerHooks" in Module && !areInternalsExposed()) return null;
  try {
    jobs = moduleJobs(internalRequire());
  } catch {
    jobs = null;
  }
  if (!jobs?.canLink && readLoaderSettings().verbose)
    tellUser(
      "this Node links modules in a way that tapcheck does not know, so they load more slowly",
    );
  return jobs;
}

function describeKnown(
  context: Context,
  address: string,
  cachesCode: boolean,
): KnownModule | undefined {
  const file = context.active ? fileOf(address) : undefined;
  if (!file) return undefined;
  if (isOwnEntry(file)) return { code: ownEntryCode(file), linkOf: () => undefined };
  const { proved } = context.files;
  if (!proved.get(file) || context.files.formatOf(file) !== "module") return undefined;
  const runnable = context.codeOf(file, "module", address);
  const { code, module } = runnable;
  const linkOf = (specifier: string): string | undefined => {
    const target = proved.linkOf(specifier, file, "import");
    return target ? urlOf(target) : undefined;
  };
  if (!cachesCode || module.facts.usesMeta || needsNode(runnable)) return { code, linkOf };
  const keep = (take: () => Buffer): void => void dueCode().set(file, { code, take });
  return { code, linkOf, cachedData: cachedDataOf(file, code), keep };
}

/** Imports a file as the program. */
export function importProgram(
  context: Context,
  file: string,
  cachesCode: boolean,
): Promise<unknown> {
  const describe = (address: string) => describeKnown(context, address, cachesCode);
  return findJobs()?.importProgram(urlOf(file), describe) ?? importModule(urlOf(file));
}

/** The same, and its outcome is that of the process. */
export function runModule(context: Context, file: string): void {
  if (findJobs()) jobs?.runEntry(() => importProgram(context, file, true));
  else queueMicrotask(() => Module.runMain(file));
}
