// Handing a process over to tsx. Modules keep their real paths and URLs under the fast loader, so
// tsx can take over at any import, and those that are loaded already stay the only instances.
import { Module, url } from "../system/node.ts";
import { ownFile, requireOwn } from "../system/own-files.ts";
import { startDirectory } from "../system/project.ts";

/** The arguments that make Node load TypeScript through our own copy of tsx. */
export function tsxArguments(): string[] {
  return ["--import", url.pathToFileURL(ownFile("tsx.js")).href];
}

/** tsx looks for tsconfig.json from the working directory, which a test may have changed. */
function fromStart(register: () => void): void {
  const current = process.cwd();
  if (current !== startDirectory) process.chdir(startDirectory);
  try {
    register();
  } finally {
    if (current !== startDirectory) process.chdir(current);
  }
}

/** Turns on tsx's hooks for `require`, or for `import` where they run in this thread. */
export function registerTsx(api: "tsx/cjs/api" | "tsx/esm/api"): void {
  fromStart(() => requireOwn<{ register(): unknown }>(api).register());
}

/** Turns on tsx's hooks for `import` in a thread of their own, as Node 20 needs. */
export function registerTsxThread(): void {
  const parentURL = url.pathToFileURL(import.meta.filename);
  fromStart(() => Module.register("tsx/esm", { parentURL, data: {} }));
}

let workersPrepared = false;

/** Workers inherit the real flags of their process, and so would not know TypeScript. */
export function prepareWorkers(code: string): void {
  if (workersPrepared || !code.includes("worker_threads")) return;
  workersPrepared = true;
  const threads = process.getBuiltinModule("node:worker_threads");
  threads.Worker = new Proxy(threads.Worker, {
    construct: (target, [file, options], derived) =>
      Reflect.construct(
        target,
        [file, { ...options, execArgv: options?.execArgv ?? tsxArguments() }],
        derived,
      ),
  });
  Module.syncBuiltinESMExports();
}

/** Whether this Node and environment are ones where the fast loader is known to match tsx. */
export function canLoadFast(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split(".").map(Number);
  // From these on, tsx too uses module.registerHooks.
  const since: Record<number, number> = { 20: 19_000, 22: 22_003, 24: 11_001, 25: 1_000 };
  const known = major > 25 || minor * 1000 + patch >= (since[major] ?? Infinity);
  const { NODE_OPTIONS = "", TSX_TSCONFIG_PATH, NODE_PRESERVE_SYMLINKS } = process.env;
  const customised =
    /(^|\s)"?(-r\b|--(import|require|loader|experimental|no-experimental|preserve|inspect|permission|frozen))/;
  return known && !customised.test(NODE_OPTIONS) && !TSX_TSCONFIG_PATH && !NODE_PRESERVE_SYMLINKS;
}
