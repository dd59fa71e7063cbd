// From the runs of compiled scripts to figures for their sources. Each source is outlined once, and
// every script's source map says where its items went, so all compilers add to the same counts.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { decode } from "@jridgewell/sourcemap-codec";
import { kindOf } from "../../system/files.ts";
import { lineStartsOf, withoutMark } from "../../system/text.ts";
import { Counter, countBelow, type Located } from "./counting.ts";
import type { Entry, Figures, Place } from "./figures.ts";
import { type Item, outline, type Probe, type Span } from "./outline.ts";
import type { Scope } from "./scope.ts";
import type { ScriptMap, ScriptRun } from "./scripts.ts";

interface Source {
  name: string;
  text: string;
  /** Whether the file starts with a byte-order mark, which `text` lacks. */
  marked: boolean;
  lines: number[];
  items: Item[];
  counts: number[];
}

/** An offset in a source, and where it went in a compiled text. */
type Link = [source: number, compiled: number];

/** A source that a script holds code of. */
interface Part {
  source: Source;
  counter: Counter;
}

/** Stands in for the outline of a file that does not parse: no line of it can have run. */
function everyLine(text: string): Item[] {
  return Array.from(text.matchAll(/\S.*/g), ({ index, 0: line }) => ({
    kind: "statement",
    start: index,
    end: index + line.length,
    probe: { start: -2, end: -2 },
  }));
}

function entriesOf({ items, lines }: Source): Entry[] {
  const point = (offset: number): [number, number] => {
    const line = countBelow(lines, offset + 1);
    return [line, offset - (lines[line - 1] ?? 0)];
  };
  const place = ({ start, end }: Span): Place => [...point(start), ...point(end)];
  return items.map((item, index) => {
    const { kind, name, branch } = item;
    const opens = branch && branch !== items[index - 1]?.branch;
    return { kind, place: place(item), name, branch: opens ? place(branch) : undefined };
  });
}

/** Some compilers count a byte-order mark as a column. Then the first line's links miss its code. */
function lessMark(links: Link[], { items, marked, lines }: Source): Link[] {
  if (!marked) return links;
  const end = lines[1] ?? Infinity;
  const starts = new Set(items.map(({ probe }) => probe.start).filter((start) => start < end));
  const hits = (shift: number): number => links.filter(([at]) => starts.has(at - shift)).length;
  if (hits(0) >= hits(1)) return links;
  return links.map(([at, to]) => [at < end ? Math.max(0, at - 1) : at, to]);
}

/** Finds probes in a compiled text. The links are in the order of that text. */
function locator(links: Link[]): (probe: Probe) => Located | undefined {
  const compiled = links.map(([, offset]) => offset);
  const sorted = links.toSorted((a, b) => a[0] - b[0]);
  const written = sorted.map(([offset]) => offset);
  return ({ start, end, isFunction }) => {
    const [at = end, offset = 0] = sorted[countBelow(written, start)] ?? [];
    if (at >= end) return undefined;
    if (at === start || !isFunction) return { offset };
    // The map has nothing for the function's start, which lies after the token before.
    return { offset, earliest: (compiled[countBelow(compiled, offset) - 1] ?? 0) + 1 };
  };
}

/** Gathers the counts of one run of the tests. */
class Measurement {
  readonly notices = new Set<string>();
  readonly sources = new Map<string, Source | undefined>();
  readonly #scope: Scope;
  readonly #parts = new Map<ScriptMap | string, Part[]>();

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** Undefined for a file that is out of scope, or gone. */
  source(file: string): Source | undefined {
    const name = this.#scope.nameOf(file);
    // Windows has several spellings for one path.
    const key = process.platform === "win32" ? name.toLowerCase() : name;
    if (!this.sources.has(key)) {
      const wanted = this.#scope.has(name) && kindOf(file) === "file";
      this.sources.set(key, wanted ? this.#read(file, name) : undefined);
    }
    return this.sources.get(key);
  }

  add({ file, length, map, functions }: ScriptRun): void {
    const key = map ?? `${length} ${file}`;
    // A script whose sources are not at hand is its own source.
    const isMapped = (): boolean => Boolean(map?.sources.some((name) => name && kindOf(name)));
    const parts =
      this.#parts.get(key) ?? (map && isMapped() ? this.#mapped(map) : this.#plain(file, length));
    this.#parts.set(key, parts);
    for (const { source, counter } of parts) counter.add(functions, source.counts);
  }

  #read(file: string, name: string): Source {
    const content = fs.readFileSync(file, "utf8");
    const text = withoutMark(content);
    let items: Item[];
    try {
      items = outline(file, text);
    } catch {
      this.notices.add(`coverage: cannot parse ${name}, so all its lines count as uncovered`);
      items = everyLine(text);
    }
    const counts = items.map(() => 0);
    return { name, text, marked: text !== content, lines: lineStartsOf(text), items, counts };
  }

  #disown({ name }: Source): Part[] {
    this.notices.add(
      `coverage: ${name} ran in a form that does not lead back to its text; that run is not counted`,
    );
    return [];
  }

  /** A file that ran as it is written, or with its types blanked out by Node. */
  #plain(file: string, length: number): Part[] {
    const source = this.source(file);
    if (!source?.items.length) return [];
    const extra = length - source.text.length;
    const endings = [file, pathToFileURL(file).href].map((name) => `\n\n//# sourceURL=${name}`);
    const shift = (source.marked ? [0, 1] : [0]).find((mark) =>
      ["", ...endings].some((ending) => extra === mark + ending.length),
    );
    if (shift === undefined) return this.#disown(source);
    const counter = new Counter(source.items, ({ start }) => ({ offset: start + shift }));
    return [{ source, counter }];
  }

  #mapped(map: ScriptMap): Part[] {
    const sources = map.sources.map((file) => (file ? this.source(file) : undefined));
    if (!sources.some(Boolean)) return [];
    const links = sources.map((): Link[] => []);
    for (const [line, segments] of decode(map.mappings).entries()) {
      for (const [column, index = -1, textLine = 0, textColumn = 0] of segments) {
        const start = sources[index]?.lines[textLine];
        if (start === undefined) continue;
        links[index]?.push([start + textColumn, (map.lines[line] ?? 0) + column]);
      }
    }
    return sources.flatMap((source, index) => {
      if (!source) return [];
      const content = map.sourcesContent?.[index];
      const plain = (text: string): string => withoutMark(text).replaceAll("\r\n", "\n");
      if (content && plain(content) !== plain(source.text)) return this.#disown(source);
      const locate = locator(lessMark(links[index] ?? [], source));
      return [{ source, counter: new Counter(source.items, locate) }];
    });
  }
}

/** The figures of the files in scope. Those with nothing to run, such as files of types, have none. */
export function measure(
  runs: Iterable<ScriptRun>,
  scope: Scope,
): { figures: Figures; notices: string[] } {
  const measurement = new Measurement(scope);
  for (const name of scope.included()) measurement.source(path.join(scope.root, name));
  for (const run of runs) measurement.add(run);
  const figures: Figures = new Map();
  for (const source of measurement.sources.values()) {
    if (source && source.items.length > 0)
      figures.set(source.name, { entries: entriesOf(source), counts: source.counts });
  }
  return { figures, notices: [...measurement.notices].sort() };
}
