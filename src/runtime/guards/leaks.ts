// Notices a program that stands still with something open. idle.ts, which is loaded only then,
// deals with it.
import { exitStatus, notice } from "../../core/file.ts";
import { currentFile } from "../../core/records.ts";
import { echo } from "../../core/stream.ts";
import { comment } from "../../protocol/tap-writing.ts";
import { tryPart } from "../../system/parts.ts";
import { openGroups } from "../owners.ts";
import { later, real } from "../real.ts";
import { isDebugging, limitGroups } from "../waiting/limits.ts";

declare module "../../core/records.ts" {
  interface TestFile {
    /** Ends the program if something keeps it alive after its plan. */
    leakTimer?: NodeJS.Timeout;
  }
}

/** How long open handles may keep a finished program alive, in milliseconds. */
const LEAK_GRACE = 2000;
/** How often the program is looked at, in milliseconds. */
const POLL = 1000;

/** What keeps the program alive, by Node's names for it. */
export function openHandles(): string {
  // The standard streams are pipes or terminals too, but keep no program alive.
  const all = process.getActiveResourcesInfo?.() ?? [];
  const open = all.filter((name) => !/^(PipeWrap|TTYWrap)$/.test(name));
  const known = tryPart("endings")?.describeHandles().join(", ");
  return [...new Set(open.length > 0 ? open : all)].join(", ") + (known ? ` (${known})` : "");
}

/** The plan is printed: ends the program if it does not soon end by itself. */
export function endIfLeaking(): void {
  const file = currentFile();
  file.leakTimer ??= later(() => {
    if (isDebugging()) return void file.leakTimer?.refresh();
    const text = `the tests are done, but these were left open: ${openHandles()}; ending the program`;
    notice(undefined, text);
    echo(comment(text));
    real.exit(Number(process.exitCode) || exitStatus());
  }, LEAK_GRACE);
}

/** Keeps watch for as long as the program lives. Any new test or group counts as progress. */
export function watchIdling(seen: unknown[] = [], idle = 0): void {
  const file = currentFile();
  const progress = [file, file.declared, openGroups.size, [...openGroups].at(-1)];
  const busy = file.running.size > 0 || file.closed;
  const time = !busy && progress.every((mark, index) => mark === seen[index]) ? idle + POLL : 0;
  if (openGroups.size > 0) limitGroups(time);
  else if (time >= 2 * POLL && file.declared > 0) tryPart("endings")?.onIdle(time);
  later(() => watchIdling(busy ? [] : progress, time), POLL);
}
