// What the test processes left behind: V8's counts for each script, and the scripts' source maps.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isDependency } from "../../system/file-types.ts";
import { lineStartsOf } from "../../system/text.ts";
import type { FunctionCounts } from "./counting.ts";
import type { KeptScript } from "./kept-scripts.ts";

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

type Payload = Pick<ScriptMap, "mappings" | "sourcesContent"> & {
  sources: string[];
  sourceRoot?: string;
};

interface ThreadCoverage {
  result: { scriptId: string; url: string; functions: FunctionCounts[] }[];
  "source-map-cache"?: Record<string, { data?: Payload | null; lineLengths?: number[] }>;
}

const INLINE_MAP = /^\/\/# sourceMappingURL=data:[^,]*;base64,([\w+/=]+)/;

/** The file that a URL or a path names, less any query. */
function fileOf(name: string, from?: string): string | undefined {
  if (path.isAbsolute(name)) return path.resolve(name);
  try {
    return fileURLToPath(new URL(name, from && pathToFileURL(from)));
  } catch {
    return undefined;
  }
}

/** The JSON files of a directory, in order. One that a killed process cut short is passed over. */
function* readAll<Content>(directory: string): Generator<[name: string, content: Content]> {
  for (const name of fs.readdirSync(directory).sort()) {
    if (!name.endsWith(".json")) continue;
    let content: Content;
    try {
      content = JSON.parse(fs.readFileSync(path.join(directory, name), "utf8"));
    } catch {
      continue;
    }
    yield [name, content];
  }
}

/** Source maps, by the file and the length of the script. */
class Maps {
  readonly #maps = new Map<string, ScriptMap>();

  get(file: string, length: number): ScriptMap | undefined {
    return this.#maps.get(`${length} ${file}`);
  }

  addKept({ url, text }: KeptScript): void {
    const encoded = INLINE_MAP.exec(text.slice(text.lastIndexOf("//# sourceMappingURL=")))?.[1];
    try {
      const payload = JSON.parse(Buffer.from(encoded ?? "", "base64").toString());
      this.#add(url, text.length, payload, lineStartsOf(text));
    } catch {
      // No map after all.
    }
  }

  addRecorded(recorded: ThreadCoverage["source-map-cache"] = {}): void {
    for (const [url, { data, lineLengths }] of Object.entries(recorded)) {
      if (!data || !lineLengths) continue;
      const lines = [0];
      for (const length of lineLengths) lines.push((lines.at(-1) as number) + length + 1);
      this.#add(url, (lines.pop() as number) - 1, data, lines);
    }
  }

  #add(url: string, length: number, payload: Payload, lines: number[]): void {
    const file = fileOf(url);
    const { mappings, sourcesContent, sourceRoot } = payload;
    if (!file || isDependency(file) || typeof mappings !== "string" || this.get(file, length))
      return;
    const sources = payload.sources.map((name) => fileOf(`${sourceRoot ?? ""}${name}`, file));
    this.#maps.set(`${length} ${file}`, { sources, sourcesContent, mappings, lines });
  }
}

/** Every run of a script that is no installed package's. One thread's data is in memory at a time. */
export function* readScriptRuns(counts: string, kept: string): Generator<ScriptRun> {
  const maps = new Maps();
  const lengths = new Map<string, number>();
  for (const [, script] of readAll<KeptScript>(kept)) maps.addKept(script);
  for (const [name, thread] of readAll<ThreadCoverage>(counts)) {
    maps.addRecorded(thread["source-map-cache"]);
    const [, processId, , threadId] = name.split("-");
    for (const { scriptId, url, functions } of thread.result ?? []) {
      const file = fileOf(url);
      if (!file || isDependency(file)) continue;
      // After `v8.takeCoverage()`, a thread's next file lacks the range of the whole script.
      const key = `${processId} ${threadId} ${scriptId} ${url}`;
      const whole = functions[0]?.functionName === "" ? functions[0].ranges[0] : undefined;
      const length = whole?.startOffset === 0 ? whole.endOffset : (lengths.get(key) ?? -1);
      lengths.set(key, length);
      yield { file, length, map: maps.get(file, length), functions };
    }
  }
}
