// Offsets, lines and columns, and source maps in terms of offsets. Every offset in a source is an
// offset in its text less any byte-order mark.

/** How many of the sorted numbers are less than `value`. */
export function countBelow(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as number) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The line of an offset, counted from 1. */
export function lineAt(starts: number[], offset: number): number {
  return countBelow(starts, offset + 1);
}

/** Pairs of offsets, sorted, that lead from one text to another. */
export class Links {
  readonly #from: number[];
  readonly #to: number[];

  constructor(pairs: [from: number, to: number][]) {
    pairs.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    this.#from = pairs.map(([from]) => from);
    this.#to = pairs.map(([, to]) => to);
  }

  /** Where the first link between `start` and `end` leads. */
  first(start: number, end: number): number | undefined {
    const index = countBelow(this.#from, start);
    return (this.#from[index] ?? end) < end ? this.#to[index] : undefined;
  }

  /** The last link between `start` and `end`. */
  last(start: number, end: number): { from: number; to: number } | undefined {
    const index = countBelow(this.#from, end) - 1;
    const from = this.#from[index] ?? -1;
    return from >= start ? { from, to: this.#to[index] as number } : undefined;
  }
}
