// What the test processes left behind: V8's counts for each script, and the scripts' source maps.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MapRecord, MapRecords } from "../../loader/kept-scripts.ts";
import { unlessThrown } from "../../system/attempt.ts";
import { isDependency } from "../../system/file-types.ts";
import { readJson } from "../../system/files.ts";
import { parseMap, sourceName } from "../../system/source-maps.ts";
import type { FunctionCounts } from "./counting.ts";

/** The way from one compiled text to its sources. */
export interface ScriptMap {
  /** Absolute paths, where the source is a file. */
  sources: (string | undefined)[];
  sourcesContent?: (string | null)[];
  mappings: string;
  /** The offset of each line of the compiled text. */
  lines: number[];
}

/** One run of one script. */
export interface ScriptRun {
  file: string;
  /** The length of the text that ran. It tells two compilations of one file apart. */
  length: number;
  map?: ScriptMap;
  functions: FunctionCounts[];
}

interface ThreadCoverage extends MapRecords {
  result?: { scriptId: string; url: string; functions: FunctionCounts[] }[];
}

/** The file that a URL or a path names, less any query. */
function fileOf(name: string): string | undefined {
  return path.isAbsolute(name) ? path.resolve(name) : unlessThrown(() => fileURLToPath(name));
}

function readMap({ data, lineLengths }: MapRecord, file: string): ScriptMap {
  const map = parseMap(JSON.stringify(data), pathToFileURL(file).href);
  const { mappings, sourcesContent, sources: names } = map.entries.payload;
  const sources = names.map((name) => fileOf(sourceName(map, name ?? "")));
  const lines = [0];
  for (const length of lineLengths ?? []) lines.push((lines.at(-1) as number) + length + 1);
  return { sources, sourcesContent, mappings, lines };
}

/** Every run of a script that is no installed package's. One thread's data is in memory at a time. */
export function* readScriptRuns(directory: string): Generator<ScriptRun> {
  /** By the length and the file of the script. */
  const maps = new Map<string, ScriptMap | undefined>();
  const lengths = new Map<string, number>();
  const names = fs.readdirSync(directory).filter((name) => name.endsWith(".json"));
  for (const name of names.sort()) {
    // A file that a killed process cut short is passed over.
    const thread: ThreadCoverage = unlessThrown(() => readJson(path.join(directory, name))) ?? {};
    for (const [url, record] of Object.entries(thread["source-map-cache"] ?? {})) {
      const file = fileOf(url);
      if (!file || isDependency(file) || !record.lineLengths) continue;
      const key = `${record.lineLengths.reduce((sum, length) => sum + length + 1, -1)} ${file}`;
      // A script whose map cannot be read has none.
      const map = maps.get(key) ?? unlessThrown(() => readMap(record, file));
      maps.set(key, map);
    }
    const [, processId, , threadId] = name.split("-");
    for (const { scriptId, url, functions } of thread.result ?? []) {
      const file = fileOf(url);
      // tapcheck/describe starts each test from a function that only borrows the user's file name.
      const isBorrowed = functions[1]?.functionName === "tapcheckCallsFrom";
      if (!file || isDependency(file) || isBorrowed) continue;
      // After `v8.takeCoverage()`, a thread's next file lacks the range of the whole script.
      const key = `${processId} ${threadId} ${scriptId} ${url}`;
      const whole = functions[0]?.functionName === "" ? functions[0].ranges[0] : undefined;
      const length = whole?.startOffset === 0 ? whole.endOffset : (lengths.get(key) ?? -1);
      lengths.set(key, length);
      yield { file, length, map: maps.get(`${length} ${file}`), functions };
    }
  }
}
