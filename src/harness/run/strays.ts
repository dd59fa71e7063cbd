// Finds the processes that a test has left behind, even a daemon that has no parent or group of ours.
// They are known by a variable in their environment, which only Linux shows cheaply.
import fs from "node:fs";

/** Unlike that of any other run, so that a run inside a test adds its mark to the outer one's. */
export const MARK = `TAPCHECK_OWNER_${Math.random().toString(36).slice(2).toUpperCase()}`;

/** The processes that were there before the first test, which need not be read. */
let older: Set<string> | undefined;
let marks = 0;

/** The id of every process, where there is a /proc that lists them. */
export function processIds(): string[] {
  try {
    const names = process.platform === "linux" ? fs.readdirSync("/proc") : [];
    return names.filter((name) => /^\d+$/.test(name));
  } catch {
    return [];
  }
}

/** One of the files that describe a process; empty if it has gone, or is another user's. */
function readProcessFile(id: string, name: "environ" | "stat"): string {
  try {
    return fs.readFileSync(`/proc/${id}/${name}`, "latin1");
  } catch {
    return "";
  }
}

/** A process's parent and group, and the group that has its terminal. Undefined without /proc. */
export function placeOf(
  id: number | string,
): { parent: number; group: number; terminalsGroup: number } | undefined {
  const stat = readProcessFile(String(id), "stat");
  // The fields follow the program's name, which may hold anything.
  const [, , parent = 0, group = 0, , , terminalsGroup = 0] = stat
    .slice(stat.lastIndexOf(")"))
    .split(" ")
    .map(Number);
  return stat ? { parent, group, terminalsGroup } : undefined;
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
  return processIds()
    .filter((id) => !older?.has(id) && readProcessFile(id, "environ").includes(entry))
    .map(Number);
}
