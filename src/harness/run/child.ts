// One child process, which leaves nothing behind and cannot stall the run.
import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { atExit, clock } from "../../system/command-output.ts";
import { whyNotStarted } from "../../system/errors.ts";
import { whenSuspended } from "../../system/suspension.ts";
import { withoutShim } from "../../system/windows-shims.ts";
import { sleep } from "../../system/write.ts";
import type { Ending } from "../read/judge.ts";
import { findStrays, MARK, markedProcesses, newMark, signalEach, signalTree } from "./strays.ts";
import { dismissWatchdog, tellWatchdog } from "./watchdog.ts";

/** Milliseconds for a process to report its open test after SIGTERM. */
const TERM_GRACE = 500;
/** Milliseconds for a descendant to finish with a pipe after the process itself has exited. */
const PIPE_GRACE = 500;
const POSIX = process.platform !== "win32";

/** A process that has been started. */
export interface Child {
  process: ChildProcess;
  /** Settles when the process has ended and its output has been read. */
  ended: Promise<Ending>;
  /** Ends the process and its descendants. */
  stop(): void;
}

/** Calls back once a time has passed and what was waiting in the pipes has been read. */
function after(milliseconds: number, action: () => void): NodeJS.Timeout {
  return setTimeout(() => setImmediate(action), milliseconds);
}

/**
 * Tests write each line at once, so that a crash loses none. Waking for every one of them would
 * cost both sides more than the tests do, so a long, quick run of small reads waits for more.
 */
function createPacer(): (bytes: Buffer) => void {
  let lastRead = 0;
  let streak = 0;
  return (bytes) => {
    streak = bytes.length < 8192 && clock() - lastRead < 0.5 ? streak + 1 : 0;
    if (streak > 24) sleep(0.4);
    lastRead = clock();
  };
}

/** Starts a program as the leader of a new process group. */
export function startChild(command: string[], env: NodeJS.ProcessEnv, stdio: StdioOptions): Child {
  const [program = "", ...args] = POSIX ? command : withoutShim(command);
  const mark = newMark();
  const marked = { ...env, [MARK]: mark };
  const child = spawn(program, args, { env: marked, stdio, detached: POSIX, windowsHide: true });
  tellWatchdog(child.pid, true);
  child.stdout?.on("data", createPacer());
  const timers: NodeJS.Timeout[] = [];
  let strays: number[] = [];
  let exited = false;
  let closed = false;
  const signal = (name: NodeJS.Signals): void => {
    // On Windows an id may be another process's as soon as ours has exited.
    if (child.pid === undefined || closed || (exited && !POSIX)) return;
    if (!exited) strays = findStrays(child.pid, mark, strays);
    signalTree(child.pid, strays, name);
  };
  // Not SIGTSTP, which does nothing to a group that has no terminal.
  const forgetPausing = whenSuspended({
    pause: () => signal("SIGSTOP"),
    resume: () => {
      signal("SIGCONT");
      strays = [];
    },
  });
  const forget = atExit(() => signal("SIGKILL"));
  const ended = new Promise<Ending>((resolve) => {
    const finish = (ending: Ending): void => {
      signal("SIGKILL");
      closed = true;
      for (const timer of timers) clearTimeout(timer);
      forget();
      forgetPausing();
      tellWatchdog(child.pid, false);
      resolve(ending);
    };
    child.on("error", (error) => {
      finish({ cause: `cannot run ${program}: ${whyNotStarted(error)}` });
    });
    child.on("exit", () => {
      exited = true;
      timers.push(after(PIPE_GRACE, () => child.stdio.map((stream) => stream?.destroy())));
    });
    child.on("close", (status, name) => finish({ status, signal: name }));
  });
  const stop = (): void => {
    signal("SIGTERM");
    if (!closed) timers.push(after(TERM_GRACE, () => signal("SIGKILL")));
  };
  return { process: child, ended, stop };
}

/**
 * Ends a run. The daemons that its tests started live on, since later steps may use them, unless the
 * run was interrupted before it could stop them.
 */
export async function endLeftovers(signal: AbortSignal): Promise<void> {
  const dismissed = dismissWatchdog();
  if (signal.aborted) signalEach(markedProcesses(), "SIGKILL");
  await dismissed;
}
