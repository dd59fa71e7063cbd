// `--isolate none`: modules load once, and only the environment is put back between files.

import { SET_UP_ONCE } from "../../protocol/job.ts";
import { attempt } from "../../system/attempt.ts";
import { url } from "../../system/node.ts";
import { importModule } from "../../system/own-files.ts";
import { createFormatReader } from "../format.ts";
import type { Loader } from "../install.ts";
import { runCommonjs, runSetUp } from "../run.ts";
import { forgetEntry } from "./forget.ts";
import type { Sharing } from "./supply.ts";

/** What a file may leave behind that only the end of its process can settle. */
function vitals(): unknown[] {
  const { queueMicrotask, setTimeout, setInterval, setImmediate, Date: date } = globalThis;
  return [
    queueMicrotask,
    setTimeout,
    setInterval,
    setImmediate,
    date,
    process.nextTick,
    console.log,
  ];
}

function exitListeners(): number {
  return process.listenerCount("exit") + process.listenerCount("beforeExit");
}

/** Without a loader of ours, the process has tsx, and Node has loaded the set-up modules. */
export function withSameModules(loader: Loader | undefined): Sharing {
  const formatOf = loader?.files.formatOf ?? createFormatReader();
  let start: { environment: NodeJS.ProcessEnv; vitals: unknown[] } | undefined;
  let listeners = 0;
  const load = (program: string): Promise<unknown> | undefined => {
    delete process.env[SET_UP_ONCE];
    start ??= { environment: { ...process.env }, vitals: vitals() };
    listeners = exitListeners();
    return formatOf(program) === "module"
      ? (loader?.importProgram(program) ?? importModule(url.pathToFileURL(program).href))
      : void runCommonjs(program);
  };
  return {
    run: (program) =>
      !start && loader?.settings.setUp?.length
        ? runSetUp(loader).then(() => load(program))
        : load(program),
    endFile() {
      if (exitListeners() > listeners) return { left: ["a listener for the process's end"] };
      if (!start || vitals().some((now, index) => now !== start?.vitals[index]))
        return { left: ["a fake for a timer or for the console"] };
      const { environment } = start;
      for (const name of Object.keys(process.env))
        if (!(name in environment)) delete process.env[name];
      for (const [name, value] of Object.entries(environment))
        if (process.env[name] !== value) process.env[name] = value;
      attempt(forgetEntry);
      return {};
    },
  };
}
