// Gives the loader to the workers and forked processes that a test starts.

import { kindOf } from "../system/files.ts";
import { Module } from "../system/node.ts";
import { ownFile } from "../system/own-files.ts";
import { CACHE_VARIABLE, openCache } from "./cache.ts";
import type { Resolver } from "./resolve.ts";

/** Node looks for a child's program by its own rules, under which `child.js` never means `child.ts`. */
function findProgram(resolver: Resolver): void {
  const { runMain } = Module;
  Module.runMain = (main = process.argv[1]) => {
    Module.runMain = runMain;
    const isMissing = main && /\.[cm]?jsx?$/.test(main) && kindOf(main) !== "file";
    runMain((isMissing && resolver.find(main, main, "import")) || main);
  };
}

/** A worker would inherit the real flags of its process, not these. */
function giveWorkers(flags: string[]): void {
  const threads = process.getBuiltinModule("node:worker_threads");
  threads.Worker = new Proxy(threads.Worker, {
    construct(target, [file, options], derived) {
      const start = (execArgv: string[]): object =>
        Reflect.construct(target, [file, { ...options, execArgv }], derived);
      try {
        return start(options?.execArgv ?? flags);
      } catch (error) {
        // It names the flags that are for a whole process, and this one has them already.
        const { code, message } = Object(error);
        if (code !== "ERR_WORKER_INVALID_EXEC_ARGV" || options?.execArgv) throw error;
        return start(flags.filter((flag) => !message.includes(flag)));
      }
    },
  });
  Module.syncBuiltinESMExports();
}

/**
 * Has workers and forks start with the loader, and with the user's flags. The module of workers is
 * slow to load, so this gives a function that changes it, for when something asks for it.
 */
export function passOnLoader(resolver: Resolver, nodeArgs: string[] = []): () => void {
  process.env[CACHE_VARIABLE] = openCache().folder;
  const preload = ownFile("preload.cjs");
  if (process.execArgv.includes(preload)) findProgram(resolver);
  else {
    const conditions = process.execArgv.filter((flag) => flag.startsWith("--conditions="));
    process.execArgv = [...conditions, ...nodeArgs, "--require", preload];
  }
  const { execArgv } = process;
  return () => giveWorkers(execArgv);
}
