// From the runs of compiled scripts to figures for their sources. Each source is outlined once, and
// every script's source map says where its items went, so all compilers add to the same counts.
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { decodeMappings } from "../../loader/compile/edit.ts";
import { lastAtMost } from "../../syntax/source.ts";
import { unlessThrown } from "../../system/attempt.ts";
import { kindOf } from "../../system/files.ts";
import { ensure } from "../../system/maps.ts";
import { pathKey } from "../../system/paths.ts";
import { lineStartsOf, splitLines, withoutMark } from "../../system/text.ts";
import { type Counter, counterFor, type Locator } from "./counting.ts";
import type { Figures } from "./figures.ts";
import { type Item, outline } from "./outline.ts";
import type { Scope } from "./scope.ts";
import type { ScriptMap, ScriptRun } from "./scripts.ts";

interface Source {
  name: string;
  text: string;
  /** Whether the file starts with a byte-order mark, which `text` lacks. */
  marked: boolean;
  lineStarts: number[];
  items: Item[];
  notices: Set<string>;
}

/** An offset in a source, and where it went in a compiled text. */
type Link = [source: number, compiled: number];

/** Stands in for the outline of a file that does not parse: no line of it can have run. */
function everyLine(text: string): Item[] {
  return splitLines(text).flatMap((line, index): Item | [] => {
    const place: Item["place"] = [index + 1, line.search(/\S/), index + 1, line.length];
    return line.trim() ? { kind: "statement", place, probe: { start: -2, end: -2 }, count: 0 } : [];
  });
}

function readSource(file: string, name: string): Source {
  const content = fs.readFileSync(file, "utf8");
  const text = withoutMark(content);
  const outlined = unlessThrown(() => outline(file, text));
  const notices = new Set<string>();
  if (!outlined) notices.add(`coverage: cannot parse ${name}, so all its lines count as uncovered`);
  const items = outlined ?? everyLine(text);
  return { name, text, marked: text !== content, lineStarts: lineStartsOf(text), items, notices };
}

function disown({ name, notices }: Source): Counter[] {
  notices.add(
    `coverage: ${name} ran in a form that does not lead back to its text; that run is not counted`,
  );
  return [];
}

/** Some compilers count a byte-order mark as a column. Then the first line's links miss its code. */
function lessMark(links: Link[], { items, marked, lineStarts }: Source): Link[] {
  if (!marked) return links;
  const end = lineStarts[1] ?? Infinity;
  const starts = new Set(items.map(({ probe }) => probe.start).filter((start) => start < end));
  const hits = (shift: number): number => links.filter(([at]) => starts.has(at - shift)).length;
  if (hits(0) >= hits(1)) return links;
  return links.map(([at, to]) => [at < end ? Math.max(0, at - 1) : at, to]);
}

/** Finds probes in a compiled text. The links are in the order of that text. */
function locator(links: Link[]): Locator {
  const sorted = links.toSorted((a, b) => a[0] - b[0]);
  return ({ start, end, isFunction }) => {
    const [at = end, offset = 0] =
      sorted[lastAtMost(sorted, start - 1, ([from]) => from) + 1] ?? [];
    if (at >= end) return undefined;
    if (at === start || !isFunction) return { offset };
    // The map has nothing for the function's start, which lies after the token before.
    const [, before = 0] = links[lastAtMost(links, offset - 1, ([, to]) => to)] ?? [];
    return { offset, earliest: before + 1 };
  };
}

/** For a file that ran as it is written, or with its types blanked out by Node. */
function plainCounters({ file, length }: ScriptRun, source: Source | undefined): Counter[] {
  if (!source?.items.length) return [];
  const extra = length - source.text.length;
  const endings = [file, pathToFileURL(file).href].map((name) => `\n\n//# sourceURL=${name}`);
  const shift = (source.marked ? [0, 1] : [0]).find((mark) =>
    ["", ...endings].some((ending) => extra === mark + ending.length),
  );
  if (shift === undefined) return disown(source);
  return [counterFor(source.items, ({ start }) => ({ offset: start + shift }))];
}

/** For each of a map's sources that is in scope. */
function mappedCounters(map: ScriptMap, sources: (Source | undefined)[]): Counter[] {
  if (!sources.some(Boolean)) return [];
  const links = sources.map((): Link[] => []);
  for (const [at, index = -1, line = 0, column = 0] of decodeMappings(map.mappings, map.lines)) {
    const start = sources[index]?.lineStarts[line];
    if (start !== undefined) links[index]?.push([start + column, at]);
  }
  return sources.flatMap((source, index) => {
    if (!source) return [];
    const content = map.sourcesContent?.[index];
    const plain = (text: string): string => withoutMark(text).replaceAll("\r\n", "\n");
    if (content && plain(content) !== plain(source.text)) return disown(source);
    return counterFor(source.items, locator(lessMark(links[index] ?? [], source)));
  });
}

/** The figures of the files in scope. Those with nothing to run, such as files of types, have none. */
export function measure(
  runs: Iterable<ScriptRun>,
  scope: Scope,
): { figures: Figures; notices: string[] } {
  const sources = new Map<string, Source | undefined>();
  /** Undefined for a file that is out of scope, or gone. */
  const sourceAt = (file: string): Source | undefined =>
    ensure(sources, pathKey(file), () => {
      const name = scope.nameOf(file);
      return scope.has(name) && kindOf(file) === "file" ? readSource(file, name) : undefined;
    });
  const countersFor = (run: ScriptRun): Counter[] => {
    const files = run.map?.sources ?? [];
    // A script whose sources are not at hand is its own source.
    if (!run.map || !files.some((file) => file && kindOf(file)))
      return plainCounters(run, sourceAt(run.file));
    const found = files.map((file) => (file ? sourceAt(file) : undefined));
    return mappedCounters(run.map, found);
  };

  for (const file of scope.included) sourceAt(file);
  const counters = new Map<ScriptMap | string, Counter[]>();
  for (const run of runs) {
    const script = run.map ?? `${run.length} ${run.file}`;
    for (const count of ensure(counters, script, () => countersFor(run))) count(run.functions);
  }
  const found = [...sources.values()].filter((source) => source !== undefined);
  const figures: Figures = new Map();
  for (const { name, items } of found.filter(({ items }) => items.length > 0)) {
    const entries = items.map(({ kind, place, name, branch }) => ({ kind, place, name, branch }));
    figures.set(name, { entries, counts: items.map(({ count }) => count) });
  }
  return { figures, notices: found.flatMap(({ notices }) => [...notices]).sort() };
}
