// The coverage of a set of files as plain data, which shards can pass on and a merge can add up.

/** A first line and column, and a last line and the column after the last. Lines count from 1. */
export type Place = [number, number, number, number];

/** A statement, a function, or one way through a branch. */
export interface Entry {
  kind: "statement" | "function" | "way";
  place: Place;
  /** A function's name, or the type of a branch. */
  name?: string;
  /** On the first way of a branch: the place of the whole. */
  branch?: Place;
}

/** What there is to cover in one file, and how often each entry ran. */
export interface FileFigures {
  entries: Entry[];
  counts: number[];
}

/** By each file's name from the project's root. */
export type Figures = Map<string, FileFigures>;

/** The least share of each measure that passes, in per cent. */
export type Thresholds = Partial<Record<"lines" | "functions" | "branches", number>>;

/** Entries by their first lines. Releases differ in the columns, and their shards must merge. */
function layoutOf({ entries }: FileFigures): string {
  return entries.map(({ kind, name, place }) => `${kind} ${name} ${place[0]}`).join();
}

/** Adds `more` to `figures`. Gives the names of the files whose code is not the same in both. */
export function addFigures(figures: Figures, more: Figures): string[] {
  const different: string[] = [];
  for (const [name, file] of more) {
    const known = figures.get(name);
    if (!known) figures.set(name, file);
    else if (layoutOf(known) !== layoutOf(file)) different.push(name);
    else known.counts = known.counts.map((count, index) => count + (file.counts[index] ?? 0));
  }
  return different;
}
