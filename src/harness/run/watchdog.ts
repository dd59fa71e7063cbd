// Ends the tests if this command is killed before it can. A shell waits on a pipe for that moment:
// it starts in a millisecond, where another Node would take forty. It is given nothing of the user's.
import { type ChildProcess, spawn } from "node:child_process";
import { MARK } from "./strays.ts";

/** Each line lists the process groups that are running. "done" says that there is nothing to do. */
const SCRIPT = `
while read -r line; do [ "$line" = done ] && exit; groups=$line; done
for group in $groups; do kill -s KILL -- "-$group"; done
for file in $(grep -ls "$1=" /proc/[0-9]*/environ); do file=\${file%/*}; kill -s KILL "\${file##*/}"; done`;

const groups = new Set<number>();
let shell: ChildProcess | undefined;
let shellEnded: Promise<unknown> | undefined;

function startShell(): ChildProcess {
  const child = spawn("/bin/sh", ["-c", SCRIPT, "tapcheck-watchdog", MARK], {
    cwd: "/",
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // Where there is no shell, the tests run without.
  child.stdin?.on("error", () => {});
  child.unref();
  shellEnded = new Promise((resolve) => child.on("exit", resolve).on("error", resolve));
  return child;
}

/** Says whether a process group is running. Windows itself ends a Node's children along with it. */
export function tellWatchdog(group: number | undefined, isRunning: boolean): void {
  if (group === undefined || process.platform === "win32") return;
  if (isRunning) groups.add(group);
  else groups.delete(group);
  if (isRunning) shell ??= startShell();
  shell?.stdin?.write(`${[...groups].join(" ")}\n`);
}

/** Lets the watchdog go, and waits for it: a container may have nothing that collects orphans. */
export async function dismissWatchdog(): Promise<void> {
  shell?.ref();
  shell?.stdin?.end("done\n");
  shell = undefined;
  await shellEnded;
}
