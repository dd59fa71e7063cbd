// Finds and signals the processes that a test has started. A daemon, which has no parent or group
// of ours, is known by a variable in its environment, which only Linux shows cheaply.
import childProcess from "node:child_process";
import fs from "node:fs";
import { unlessThrown } from "../../system/attempt.ts";

/** Unlike that of any other run, so that a run inside a test adds its mark to the outer one's. */
export const MARK = `TAPCHECK_OWNER_${Math.random().toString(36).slice(2).toUpperCase()}`;

/** The processes that were there before the first test, which need not be read. */
let older: Set<number> | undefined;
let marks = 0;

/** What one of the system's programs prints. Empty if it is missing. */
function outputOf(program: string, args: string[]): string {
  const options = { encoding: "utf8", windowsHide: true, timeout: 10_000 } as const;
  return childProcess.spawnSync(program, args, options).stdout ?? "";
}

/** The id of every process, where there is a /proc that lists them. */
function processIds(): number[] {
  const names = process.platform === "linux" ? unlessThrown(() => fs.readdirSync("/proc")) : [];
  return (names ?? []).map(Number).filter(Number.isInteger);
}

/** One of the files that describe a process; empty if it has gone, or is another user's. */
function readProcessFile(id: number | "self", name: "environ" | "stat"): string {
  return unlessThrown(() => fs.readFileSync(`/proc/${id}/${name}`, "latin1")) ?? "";
}

/** A process's parent and group, and the group that has its terminal. Undefined without /proc. */
export function placeOf(
  id: number | "self",
): { parent: number; group: number; terminalsGroup: number } | undefined {
  const stat = readProcessFile(id, "stat");
  // The fields follow the program's name, which may hold anything.
  const fields = stat.slice(stat.lastIndexOf(")")).split(" ");
  const [, , parent = 0, group = 0, , , terminalsGroup = 0] = fields.map(Number);
  return stat ? { parent, group, terminalsGroup } : undefined;
}

/** Pairs of a process and its parent. Small Linux images have no `ps`. */
function processTable(): number[][] {
  if (process.platform === "linux") return processIds().map((id) => [id, placeOf(id)?.parent ?? 0]);
  const rows = outputOf("ps", ["-A", "-o", "pid=", "-o", "ppid="]).split("\n");
  return rows.map((row) => row.trim().split(/\s+/).map(Number));
}

/** All that descends from a process, including what has left its process group. */
export function descendantsOf(root: number): number[] {
  if (process.platform === "win32") return [];
  const table = processTable();
  const found = new Set([root]);
  for (const ancestor of found) {
    for (const [pid, parent] of table) if (pid && parent === ancestor) found.add(pid);
  }
  return [...found].slice(1);
}

/** A value of MARK for a process that is about to start. */
export function newMark(): string {
  older ??= new Set(processIds());
  return String(++marks);
}

/** The processes that have inherited this mark, or any of this command's. */
export function markedProcesses(mark?: string): number[] {
  if (!older) return [];
  const entry = mark === undefined ? `${MARK}=` : `${MARK}=${mark}\0`;
  const newer = processIds().filter((id) => !older?.has(id));
  return newer.filter((id) => readProcessFile(id, "environ").includes(entry));
}

/** What a group's leader has started outside its group, as well as what was `known` before. */
export function findStrays(leader: number, mark: string, known: number[]): number[] {
  const all = new Set([...known, ...descendantsOf(leader), ...markedProcesses(mark)]);
  // The group gets a signal anyway, and a second would cut short a test's last report.
  return [...all].filter((id) => placeOf(id)?.group !== leader);
}

/** Signals those of the processes, or groups if negative, that are still there. */
export function signalEach(ids: number[], signal: NodeJS.Signals): void {
  for (const id of ids) unlessThrown(() => process.kill(id, signal));
}

/** Signals the process group that `root` leads, and `strays`. Windows can only end a tree by force. */
export function signalTree(root: number, strays: number[], signal: NodeJS.Signals): void {
  if (process.platform === "win32") {
    outputOf("taskkill", ["/pid", String(root), "/T", "/F"]);
    // taskkill may be missing or forbidden. A Node still takes its own children with it.
    signalEach([root], "SIGKILL");
  } else {
    signalEach([-root, ...strays], signal);
  }
}
