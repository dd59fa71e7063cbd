// What is remembered of earlier runs. Losing it costs only time.

import type { FileEndEvent } from "../../protocol/events.ts";
import { readJson, writeAtomically } from "../../system/files.ts";
import { fs, path } from "../../system/node.ts";
import { cacheRoot } from "../../system/project.ts";

/** By absolute path. */
export type History = Map<string, { duration: number; failed: boolean }>;

function historyFile(): string {
  return path.join(cacheRoot(), "history.json");
}

/** Undefined when there is none that can be read. */
export function readHistory(): History | undefined {
  try {
    const history: History = new Map(readJson(historyFile()).files as History);
    const sound = [...history.values()].every(
      (entry) => entry.duration >= 0 && typeof entry.failed === "boolean",
    );
    return sound && history.size > 0 ? history : undefined;
  } catch {
    return undefined;
  }
}

/** Adds a run's results. After a `partial` run, a pass or a duration says too little to keep. */
export function saveHistory(results: FileEndEvent[], partial: boolean): void {
  const history: History = readHistory() ?? new Map();
  for (const { file, status, duration } of results) {
    const earlier = history.get(path.resolve(file));
    history.set(path.resolve(file), {
      duration: partial ? (earlier?.duration ?? 0) : Math.round(duration),
      failed: status === "fail" || (partial && (earlier?.failed ?? false)),
    });
  }
  try {
    writeAtomically(
      historyFile(),
      JSON.stringify({ files: [...history].filter(([file]) => fs.existsSync(file)) }),
    );
  } catch {
    // Read-only.
  }
}
