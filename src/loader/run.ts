// Runs a test file as this process's program.

import { loaderServices, UNSETTLED_AWAIT } from "../protocol/loader.ts";
import { realPath } from "../system/files.ts";
import { commonjs } from "../system/internals/commonjs.ts";
import { path, url } from "../system/node.ts";
import { importModule } from "../system/own-files.ts";
import { openCache } from "./cache.ts";
import { asIfFrom } from "./hooks/import.ts";
import { runModule } from "./hooks/program.ts";
import { SET_UP } from "./import-graph.ts";
import { installLoader, Loader } from "./install.ts";
import { PROVED_VARIABLE } from "./proofs.ts";

/** Makes the process look as if `file` were its program, and gives the file's real path. */
export function becomeProgram(file: string, args: string[]): string {
  process.argv = [process.execPath, path.resolve(file), ...args];
  Reflect.deleteProperty(process, "mainModule");
  const services = loaderServices();
  if (services && Loader.installed?.settings.timeImports)
    services.startedAt = process.uptime() * 1000;
  openCache().refresh();
  Loader.installed?.files.begin(PROVED_VARIABLE in process.env);
  delete process.env[PROVED_VARIABLE];
  return realPath(file);
}

/** Under --import, Node runs any program from a promise job, so its promises precede its ticks. */
export function runCommonjs(file: string): void {
  queueMicrotask(() => commonjs._load(file, null, true));
}

/** Loads the set-up modules one after another, as a TypeScript file of the project would. */
export async function runSetUp({ settings, active }: Loader): Promise<void> {
  const from = url.pathToFileURL(SET_UP).href;
  for (const name of settings.setUp ?? []) {
    const specifier = path.isAbsolute(name) ? url.pathToFileURL(name).href : name;
    await importModule(active ? asIfFrom(specifier, from) : specifier);
  }
}

/** Runs `file` as this process's program, after the set-up modules. */
export function runProgram(file: string, args: string[]): void {
  const loader = installLoader();
  const program = becomeProgram(file, args);
  if (loader.settings.pause) loader.pausesIn = program;
  const start = (): void =>
    loader.files.formatOf(program) === "module" ? runModule(loader, program) : runCommonjs(program);
  if (!loader.settings.setUp?.length) {
    start();
    return;
  }
  const unsettled = (): void => {
    process.exitCode ??= UNSETTLED_AWAIT;
  };
  process.on("exit", unsettled);
  runSetUp(loader)
    .finally(() => process.off("exit", unsettled))
    .then(start, (error: unknown) =>
      process.nextTick(() => {
        throw error;
      }),
    );
}
