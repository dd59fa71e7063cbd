// What the test processes left behind: V8's counts for each script, and the scripts' source maps.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { KeptScript } from "../../loader/kept-scripts.ts";
import { attempt } from "../../system/attempt.ts";
import { isDependency } from "../../system/file-types.ts";
import { type LocatedMap, linkedMap, parseMap, sourceName } from "../../system/source-maps.ts";
import { lineStartsOf } from "../../system/text.ts";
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

type MapReader = (file: string) => LocatedMap | undefined;

interface ThreadCoverage {
  result: { scriptId: string; url: string; functions: FunctionCounts[] }[];
  "source-map-cache"?: Record<string, { data?: object | null; lineLengths?: number[] }>;
}

/** The file that a URL or a path names, less any query. */
function fileOf(name: string): string | undefined {
  if (path.isAbsolute(name)) return path.resolve(name);
  const ending = attempt(() => fileURLToPath(name));
  return ending.threw ? undefined : String(ending.value);
}

/** The JSON files of a directory, in order. One that a killed process cut short is passed over. */
function* readAll<Content>(directory: string): Generator<[name: string, content: Content]> {
  for (const name of fs.readdirSync(directory).sort()) {
    if (!name.endsWith(".json")) continue;
    const read = attempt(() => JSON.parse(fs.readFileSync(path.join(directory, name), "utf8")));
    if (!read.threw) yield [name, read.value as Content];
  }
}

/** Every run of a script that is no installed package's. One thread's data is in memory at a time. */
export function* readScriptRuns(counts: string, kept: string): Generator<ScriptRun> {
  /** By the length and the file of the script. */
  const maps = new Map<string, ScriptMap>();
  const addMap = (url: string, lines: number[], length: number, read: MapReader): void => {
    const file = fileOf(url);
    const key = `${length} ${file}`;
    if (!file || isDependency(file) || maps.has(key)) return;
    // A script whose map cannot be read has none.
    attempt(() => {
      const map = read(file);
      if (!map) return;
      const { mappings, sourcesContent, sources: names } = map.entries.payload;
      const sources = names.map((name) => fileOf(sourceName(map, name ?? "")));
      maps.set(key, { sources, sourcesContent, mappings, lines });
    });
  };
  const lengths = new Map<string, number>();
  for (const [, { url, text }] of readAll<KeptScript>(kept))
    addMap(url, lineStartsOf(text), text.length, (file) => linkedMap(text, file));
  for (const [name, thread] of readAll<ThreadCoverage>(counts)) {
    for (const [url, { data, lineLengths }] of Object.entries(thread["source-map-cache"] ?? {})) {
      if (!data || !lineLengths) continue;
      const lines = [0];
      for (const length of lineLengths) lines.push((lines.at(-1) as number) + length + 1);
      const length = (lines.pop() as number) - 1;
      addMap(url, lines, length, (file) =>
        parseMap(JSON.stringify(data), pathToFileURL(file).href),
      );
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
