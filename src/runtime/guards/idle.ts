// Ends a program that will declare no more tests, has not called test_done(), and cannot end by
// itself. It is loaded only when a program has stood still for a while.
import { failFile, notice } from "../../core/file.ts";
import { currentFile, observe, type TestFile } from "../../core/records.ts";
import { echo } from "../../core/stream.ts";
import { comment } from "../../protocol/tap-writing.ts";
import { hasTopLevelAwait } from "../../syntax/test-holders.ts";
import { type ActiveHandle, activeHandles } from "../../system/internals/active-handles.ts";
import { Module, url } from "../../system/node.ts";
import { realFs } from "../../system/real-fs.ts";
import { test_done } from "../file.ts";
import { tearDown } from "../lifecycle.ts";
import { sourceOfProgram } from "../program.ts";
import { real } from "../real.ts";
import { isDebugging, waitingLimit } from "../waiting/limits.ts";
import { flow } from "./hangs.ts";
import { openHandles } from "./leaks.ts";
import { type Outline, outlineOf, pendingCallbacks, unfinishedHolder } from "./outlook.ts";
import { hasRunningWorkers } from "./workers.ts";

/** After how many idle milliseconds the user is told what is open. */
const ASK_AFTER = 3000;
/** Node's names for what only waits. Anything else, such as a process or a socket, may be at work. */
const PASSIVE = /^(Timeout|MessagePort|StatWatcher|(Pipe|TTY|FSEvent|UDP)Wrap)$/;

/** The servers that no longer keep the program alive. */
let released: ActiveHandle[] = [];
let holdsServers = false;
let asked: TestFile | undefined;

/** The open servers and child processes, in words that say which they are. */
export function describeHandles(handles = activeHandles()): string[] {
  return handles.flatMap((handle) => {
    if (handle.spawnfile) return `the child process ${handle.spawnfile}`;
    const address = handle.listening && handle.address?.();
    if (!address) return [];
    return `a server listening on ${typeof address === "string" ? address : `port ${address.port}`}`;
  });
}

/** One cause gives one failure: what a failed test has left open is only named. */
function reportLeak(open: string): void {
  const message = `the tests are over, but these were left open: ${open}`;
  const hint = "close them with test_when_finished, or end the file with test_done()";
  if (currentFile().failed) {
    notice(undefined, `${message}\n   hint: ${hint}`);
    echo(comment(message));
  } else {
    failFile({ message, hints: [hint] });
  }
}

function holdServers(): void {
  for (const server of released.splice(0)) server.ref?.();
}

/**
 * A server only waits. Unreferenced, it goes on serving while the program has anything else to do,
 * and otherwise lets the program end in the usual way, clean-ups and all.
 */
function releaseServers(): void {
  const servers = activeHandles().filter((handle) => handle.listening);
  for (const server of servers) server.unref?.();
  released = [...released, ...servers];
  if (servers.length === 0 || holdsServers) return;
  holdsServers = true;
  // With this listener the process is not shared with another file, and so ends here.
  let exiting = false;
  process.prependListener("exit", () => (exiting = true));
  observe({
    declared: holdServers,
    finishing() {
      const open = describeHandles(released);
      if (exiting && open.length > 0) reportLeak(open.join(", "));
      holdServers();
    },
  });
}

/** Whether the program's last statement has run. The first call may only start to find out. */
function hasTopLevelEnded(program: string, { source }: Outline): boolean {
  if (flow.evaluated !== undefined) return flow.evaluated;
  if (!hasTopLevelAwait(source)) return true;
  if (process.versions.bun || process.versions.deno) return false;
  const file = realFs.realpathSync(program);
  const loaded = Module.createRequire(file).cache[file];
  flow.evaluated = Boolean(loaded?.loaded && loaded.id === ".");
  // An ES module is evaluated once, so to import the program only waits for it.
  if (!loaded) {
    import(url.pathToFileURL(file).href).then(
      () => (flow.evaluated = true),
      () => {},
    );
  }
  return flow.evaluated;
}

function isAtWork(): boolean {
  const open = process.getActiveResourcesInfo();
  if (describeHandles().length > 0 || !open.every((name) => PASSIVE.test(name))) return true;
  // Node lists no workers, so one counts as at work unless a timer explains why the program lives.
  return hasRunningWorkers() && !open.includes("Timeout");
}

/** Whether a program that has stood still for so long is to be ended. */
function hasWaitedEnough(file: TestFile, milliseconds: number): boolean {
  const pastLimit = milliseconds >= waitingLimit(file);
  // A file that may yet pass is given all the time it wants to wait for a process or a socket.
  if (!file.failed && (!pastLimit || isAtWork())) return false;
  const { program } = file.settings;
  const outline = program && outlineOf(sourceOfProgram(program));
  if (!outline || !hasTopLevelEnded(program, outline) || unfinishedHolder()) return false;
  const pending = pendingCallbacks(outline);
  // More tests cannot mend a file that has failed, so it waits for them only until the limit.
  return (
    pending.length === 0 || (file.failed && pastLimit && !pending.some((one) => one.callsDone))
  );
}

/** Called again and again while no test runs, with how long that has been so. */
export function onIdle(milliseconds: number): void {
  const file = currentFile();
  if (isDebugging()) return;
  const open = openHandles();
  const waitedEnough = hasWaitedEnough(file, milliseconds);
  if (waitedEnough && file.cleanups?.length) {
    // They may close what is open.
    tearDown();
  } else if (waitedEnough) {
    reportLeak([open, ...describeHandles(released)].join(", "));
    released = [];
    real.exit(test_done());
  } else if (milliseconds >= ASK_AFTER && asked !== file) {
    asked = file;
    const text = `no test has run for a while, and these are open: ${open}; if the tests are over, call test_done()`;
    file.host.write(2, file.settings.supervised ? `${text}\n` : comment(text));
  }
  releaseServers();
}
