// Ends a program that runs no more tests, has not called test_done(), and cannot end by itself.
// It is loaded only when a program has stood still for a while.

import type { ChildProcess } from "node:child_process";
import type { Server } from "node:net";
import { comment } from "../protocol/tap-writing.ts";
import { Module, url } from "../system/node.ts";
import { realFs } from "../system/real-fs.ts";
import { readSource } from "../system/source-maps.ts";
import { writeFully } from "../system/write.ts";
import { isDebugging } from "./debugging.ts";
import { failFile } from "./failures.ts";
import { openHandles, tearDown, test_done } from "./file.ts";
import { DEFAULT_LIMIT } from "./lifecycle.ts";
import { echo, notice } from "./output.ts";
import { state, type TestFile } from "./state.ts";

/** After how many idle milliseconds the user is told what is open. */
const ASK_AFTER = 3000;

type Handle = Partial<Server & ChildProcess>;

/** The servers that no longer keep the program alive. */
let released: Handle[] = [];
let asked: TestFile | undefined;

function activeHandles(): Handle[] {
  return Reflect.get(process, "_getActiveHandles")?.call(process) ?? [];
}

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
  const text = `the tests are over, but these were left open: ${open}`;
  const hint = "   hint: close them with test_when_finished, or end the file with test_done()";
  if (state.file.failed) {
    notice(undefined, `${text}\n${hint}`);
    echo(comment(text));
  } else {
    failFile({ message: text, lines: [hint] });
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
  if (servers.length === 0) return;
  for (const server of servers) server.unref?.();
  released = [...released, ...servers];
  if (state.observers.has("idle")) return;
  // With this listener the process is not shared with another file, and so ends here.
  let exiting = false;
  process.prependListener("exit", () => (exiting = true));
  state.observers.set("idle", {
    declared: holdServers,
    finishing() {
      const open = describeHandles(released);
      if (exiting && open.length > 0) reportLeak(open.join(", "));
      holdServers();
    },
  });
}

/** Whether the program's last statement has run. The first call may only start to find out. */
function hasTopLevelEnded(file: TestFile, program: string, source: string): boolean {
  if (file.evaluated !== undefined) return file.evaluated;
  if (!source.includes("await")) return true;
  if (process.versions.bun || process.versions.deno) return false;
  const real = realFs.realpathSync(program);
  const loaded = Module.createRequire(real).cache[real];
  file.evaluated = Boolean(loaded?.loaded && loaded.id === ".");
  // An ES module is evaluated once, so to import the program only waits for it.
  if (!loaded) {
    import(url.pathToFileURL(real).href).then(
      () => (file.evaluated = true),
      () => {},
    );
  }
  return file.evaluated;
}

/** For how long a program may stand still before its tests are taken to be over. */
function patience(file: TestFile): number {
  const { program } = file.settings;
  const source = program && readSource(program);
  if (!source || /\btest_done\s*\(/.test(source) || !hasTopLevelEnded(file, program, source)) {
    return Infinity;
  }
  // A callback may still hold a test, but hardly if as many have run as the file names.
  const allRan = (source.match(/\bTEST(_RUN)?\s*\(/g)?.length ?? 0) <= file.declared;
  const limit = Math.max(file.limit ?? 0, DEFAULT_LIMIT);
  if (file.failed) return allRan ? 0 : limit;
  // A file that may yet pass is given all the time it wants to wait for a process or a socket.
  const onlyTimers = process
    .getActiveResourcesInfo()
    .every((name) => /^(Timeout|PipeWrap|TTYWrap)$/.test(name));
  return allRan && onlyTimers && describeHandles().length === 0 ? limit : Infinity;
}

/** Called again and again while no test runs, with how long that has been so. */
export function onIdle(milliseconds: number): void {
  const { file } = state;
  if (isDebugging()) return;
  const open = openHandles();
  const waitedEnough = milliseconds >= patience(file);
  if (waitedEnough && file.cleanups.length > 0) {
    // They may close what is open.
    tearDown();
  } else if (waitedEnough) {
    reportLeak([open, ...describeHandles(released)].join(", "));
    released = [];
    state.real.exit(test_done());
  } else if (milliseconds >= ASK_AFTER && asked !== file) {
    asked = file;
    const text = `no test has run for a while, and these are open: ${open}; if the tests are over, call test_done()`;
    writeFully(state.real.writeSync, 2, file.settings.supervised ? `${text}\n` : comment(text));
  }
  releaseServers();
}
