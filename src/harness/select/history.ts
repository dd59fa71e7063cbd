// What is remembered of earlier runs. Losing it costs only time.

import type { FileEndEvent } from "../../protocol/events.ts";
import { readJson, writeAtomically } from "../../system/files.ts";
import { fs, path } from "../../system/node.ts";
import { pathKey } from "../../system/paths.ts";
import { cacheRoot } from "../../system/project.ts";

interface Entry {
  duration: number;
  failed: boolean;
}

/** How each file last ran, under any spelling of its path. */
export class History extends Map<string, Entry> {
  override get(file: string): Entry | undefined {
    return super.get(pathKey(file));
  }

  override set(file: string, entry: Entry): this {
    return super.set(pathKey(file), entry);
  }
}

function historyFile(): string {
  return path.join(cacheRoot(), "history.json");
}

/** Undefined when there is none that can be read. */
export function readHistory(): History | undefined {
  try {
    const history = new History(readJson(historyFile()).files as [string, Entry][]);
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
  const history = readHistory() ?? new History();
  for (const { file, status, duration } of results) {
    const earlier = history.get(file);
    if (partial && !earlier && status !== "fail") continue;
    history.set(file, {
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
