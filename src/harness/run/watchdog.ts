// Ends the tests if this command is killed before it can. A shell waits on a pipe for that moment:
// it starts in a millisecond, where another Node would take forty. It is given nothing of the user's.
import { type ChildProcess, spawn } from "node:child_process";
import { MARK } from "./strays.ts";

/** Each line lists the process groups that are running. "done" says that there is nothing to do. */
const SCRIPT = `
while read -r line; do [ "$line" = done ] && exit; groups=$line; done
for group in $groups; do kill -s KILL -- "-$group"; done
for file in $(grep -ls "$1=" /proc/[0-9]*/environ); do file=\${file%/*}; kill -s KILL "\${file##*/}"; done`;

let shell: { process: ChildProcess; ended: Promise<unknown> } | undefined;

function start(): NonNullable<typeof shell> {
  const child = spawn("/bin/sh", ["-c", SCRIPT, "tapcheck-watchdog", MARK], {
    cwd: "/",
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // Where there is no shell, the tests run without.
  child.stdin?.on("error", () => {});
  child.unref();
  const ended = new Promise((resolve) => child.on("exit", resolve).on("error", resolve));
  return { process: child, ended };
}

/** Says which process groups are running. Windows itself ends a Node's children along with it. */
export function tellWatchdog(groups: number[]): void {
  if (process.platform === "win32") return;
  if (groups.length > 0) shell ??= start();
  shell?.process.stdin?.write(`${groups.join(" ")}\n`);
}

/** Lets the watchdog go, and waits for it: a container may have nothing that collects orphans. */
export async function dismissWatchdog(): Promise<void> {
  const leaving = shell;
  shell = undefined;
  leaving?.process.ref();
  leaving?.process.stdin?.end("done\n");
  await leaving?.ended;
}
