// Ending a process together with all that it started.
import { spawnSync } from "node:child_process";
import { placeOf, processIds } from "./strays.ts";

/** What ending a tree needs of the system; tests stand in for Windows here. */
export interface System {
  platform: string;
  kill(pid: number, signal: NodeJS.Signals): void;
  run(program: string, args: string[]): string;
}

const HOST: System = {
  platform: process.platform,
  kill: (pid, signal) => process.kill(pid, signal),
  run: (program, args) =>
    spawnSync(program, args, { encoding: "utf8", windowsHide: true, timeout: 10_000 }).stdout ?? "",
};

/** Pairs of a process and its parent. Small Linux images have no `ps`. */
function processTable(system: System): number[][] {
  if (system.platform !== "linux") {
    const rows = system.run("ps", ["-A", "-o", "pid=", "-o", "ppid="]).split("\n");
    return rows.map((row) => row.trim().split(/\s+/).map(Number));
  }
  return processIds().map((id) => [Number(id), placeOf(id)?.parent ?? 0]);
}

/** All that descends from a process, including what has left its process group. */
export function descendantsOf(root: number, system = HOST): number[] {
  if (system.platform === "win32") return [];
  const table = processTable(system);
  const found = new Set([root]);
  for (const ancestor of found) {
    for (const [pid, parent] of table) if (pid && parent === ancestor) found.add(pid);
  }
  return [...found].slice(1);
}

/** Signals those of the processes, or groups if negative, that are still there. */
export function signalEach(ids: number[], signal: NodeJS.Signals, system = HOST): void {
  for (const id of ids) {
    try {
      system.kill(id, signal);
    } catch {
      // It has gone already.
    }
  }
}

/** Signals the process group that `root` leads, and `strays`. Windows can only end a tree by force. */
export function signalTree(
  root: number,
  strays: number[],
  signal: NodeJS.Signals,
  system = HOST,
): void {
  if (system.platform === "win32") {
    system.run("taskkill", ["/pid", String(root), "/T", "/F"]);
    // taskkill may be missing or forbidden. A Node still takes its own children with it.
    signalEach([root], "SIGKILL", system);
  } else {
    signalEach([-root, ...strays], signal, system);
  }
}
