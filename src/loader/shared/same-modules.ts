// `--isolate none`: modules load once, and only the environment is put back between files.

import { SET_UP_ONCE } from "../../protocol/job.ts";
import { attempt } from "../../system/attempt.ts";
import type { Loader } from "../install.ts";
import { runSetUp } from "../run.ts";
import { forgetEntries } from "./forget.ts";
import type { Sharing } from "./supply.ts";

/** What a file may leave behind that only the end of its process can settle. */
function vitals(): unknown[] {
  const timers = [queueMicrotask, setTimeout, setInterval, setImmediate, process.nextTick];
  return [...timers, Date, console.log];
}

function exitListeners(): number {
  return process.listenerCount("exit") + process.listenerCount("beforeExit");
}

/** Without a loader of ours, the process has tsx, and Node has loaded the set-up modules. */
export function withSameModules(loader: Loader | undefined): Sharing {
  let environment: NodeJS.ProcessEnv | undefined;
  let before: unknown[] = [];
  let listeners = 0;
  const remember = (): undefined => {
    delete process.env[SET_UP_ONCE];
    environment ??= { ...process.env };
    before = vitals();
    listeners = exitListeners();
  };
  return {
    prepare: () =>
      !environment && loader?.settings.setUp?.length ? runSetUp(loader).then(remember) : remember(),
    endFile() {
      if (exitListeners() > listeners) return { left: ["an exit listener"] };
      if (!environment || vitals().some((now, index) => now !== before[index]))
        return { left: ["a fake for a timer or the console"] };
      for (const name of Object.keys(process.env))
        if (!(name in environment)) delete process.env[name];
      for (const [name, value] of Object.entries(environment))
        if (process.env[name] !== value) process.env[name] = value;
      attempt(forgetEntries);
      return {};
    },
  };
}
