// Gives the loader to the workers and forked processes that a test starts.

import { kindOf } from "../system/files.ts";
import { Module } from "../system/node.ts";
import { ownFile } from "../system/own-files.ts";
import { passOnCache } from "./cache.ts";
import type { Context } from "./context.ts";

/** Node looks for a child's program by its own rules, under which `child.js` never means `child.ts`. */
function findProgram({ resolver }: Context): void {
  const { runMain } = Module;
  Module.runMain = (main = process.argv[1]) => {
    Module.runMain = runMain;
    const isMissing = main && /\.[cm]?jsx?$/.test(main) && kindOf(main) !== "file";
    runMain((isMissing && resolver.find(main, main, "import")) || main);
  };
}

/** Has workers and forks start with the loader, and with the flags of this process that are the user's. */
export function passOnLoader(context: Context): void {
  passOnCache();
  const preload = ownFile("preload.cjs");
  if (process.execArgv.includes(preload)) findProgram(context);
  else {
    process.execArgv = [
      ...process.execArgv.filter((flag) => flag.startsWith("--conditions=")),
      "--require",
      preload,
    ];
  }
  // A worker inherits the real flags of its process, not these. Its module is slow to load, so
  // it is changed only when something asks for it.
  const { getBuiltinModule, execArgv } = process;
  let changed = false;
  context.onBuiltin.push((name) => {
    if (changed || name !== "node:worker_threads") return;
    changed = true;
    const threads = getBuiltinModule(name);
    threads.Worker = new Proxy(threads.Worker, {
      construct: (target, [file, options], derived) =>
        Reflect.construct(
          target,
          [file, { ...options, execArgv: options?.execArgv ?? execArgv }],
          derived,
        ),
    });
    Module.syncBuiltinESMExports();
  });
  process.getBuiltinModule = (name: string) => {
    if (Module.isBuiltin(name))
      for (const listener of context.onBuiltin) listener(name.replace(/^(node:)?/, "node:"));
    return getBuiltinModule(name);
  };
}
