// Reads source maps: finds a script's map, and follows a position through it.
import type { SourceMap } from "node:module";
import { unlessThrown } from "./attempt.ts";
import { remembering } from "./maps.ts";
import { Module, path, url } from "./node.ts";
import { pathOf } from "./paths.ts";
import { realFs, withRealFs } from "./real-fs.ts";
import type { Position } from "./stack.ts";

/** A source map, and the URL that the names of its sources are relative to. */
export interface LocatedMap {
  entries: SourceMap;
  base: string;
}

/** The text at a path or file URL, if it can be read. It is read once however often it is asked for. */
export const readSource = remembering((name: string): string | undefined =>
  unlessThrown(() => withRealFs(() => realFs.readFileSync(pathOf(name), "utf8"))),
);

/** The map in this JSON, which lies at the URL `address`. */
export function parseMap(json: string, address: string): LocatedMap {
  const payload = JSON.parse(json);
  const root = payload.sourceRoot ? payload.sourceRoot.replace(/\/?$/, "/") : "";
  return { entries: new Module.SourceMap(payload), base: new URL(root, address).href };
}

/** The map that the last comment of a script's code holds or names, if it can be read. */
function linkedMap(code: string, file: string): LocatedMap | undefined {
  const link = /\/\/# sourceMappingURL=(\S+)\s*$/.exec(code)?.[1];
  if (!link) return undefined;
  return unlessThrown(() => {
    const script = url.pathToFileURL(file).href;
    if (link.startsWith("data:")) {
      return parseMap(Buffer.from(link.split(",")[1] ?? "", "base64").toString(), script);
    }
    const address = new URL(link, script).href;
    return parseMap(readSource(address) ?? "", address);
  });
}

/** A running script's map. Node has it if source maps are on; after `tsc`, the script names it. */
export function findMap(name: string): LocatedMap | undefined {
  const file = pathOf(name);
  const entries = Module.findSourceMap?.(name);
  if (entries) return { entries, base: url.pathToFileURL(file).href };
  return /\.[cm]?js$/.test(file) ? linkedMap(readSource(file) ?? "", file) : undefined;
}

/** The path or URL of one of a map's sources. */
export function sourceName(map: LocatedMap, source: string): string {
  if (source.startsWith("file:") || path.isAbsolute(source)) return source;
  return new URL(source.replace(/[%#?]/g, encodeURIComponent), map.base).href;
}

/** Where in the source a line and column of the script come from. Both count from 1. */
export function followMap(map: LocatedMap, line: number, column: number): Position | undefined {
  const entry = map.entries.findEntry(line - 1, column - 1);
  if (!("originalSource" in entry) || !entry.originalSource) return undefined;
  return {
    file: sourceName(map, entry.originalSource),
    line: entry.originalLine + 1,
    column: entry.originalColumn + 1,
  };
}
