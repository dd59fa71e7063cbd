// What is remembered of earlier runs. Losing it costs only time.

import type { FileEndEvent } from "../../protocol/events.ts";
import { attempt } from "../../system/attempt.ts";
import { readJson, writeAtomically } from "../../system/files.ts";
import { fs, path } from "../../system/node.ts";
import { pathKey } from "../../system/paths.ts";
import { cacheRoot } from "../../system/project.ts";

interface Entry {
  duration: number;
  failed: boolean;
}

/** How each file last ran, by the key of its path. */
export type History = Map<string, Entry>;

function historyFile(): string {
  return path.join(cacheRoot(), "history.json");
}

/** Empty when there is none that can be read. */
export function readHistory(): History {
  try {
    const files = readJson(historyFile()).files as [string, Entry][];
    const sound = files.every(([, last]) => last.duration >= 0 && typeof last.failed === "boolean");
    return new Map(sound ? files.map(([file, last]) => [pathKey(file), last]) : []);
  } catch {
    return new Map();
  }
}

/** Adds a run's results. After a `partial` run, a pass or a duration says too little to keep. */
export function saveHistory(results: FileEndEvent[], partial: boolean): void {
  const history = readHistory();
  for (const { file, status, duration } of results) {
    const earlier = history.get(pathKey(file));
    if (partial && !earlier && status !== "fail") continue;
    history.set(pathKey(file), {
      duration: partial ? (earlier?.duration ?? 0) : Math.round(duration),
      failed: status === "fail" || (partial && (earlier?.failed ?? false)),
    });
  }
  const files = [...history].filter(([file]) => fs.existsSync(file));
  // The cache may be read-only.
  attempt(() => writeAtomically(historyFile(), JSON.stringify({ files })));
}
