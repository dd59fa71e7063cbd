// Reads from V8's ranges how often each item of a source ran.
import { lastAtMost } from "../../syntax/source.ts";
import type { Item, Probe } from "./outline.ts";

/** V8's counts for one function. The first range is all of it; the others are blocks within. */
export interface FunctionCounts {
  functionName: string;
  ranges: { startOffset: number; endOffset: number; count: number }[];
}

/** V8 runs a class's fields as two functions, whose ranges overlap each other and the methods. */
const FIELDS: Record<string, Probe["field"]> = {
  "<static_initializer>": "static",
  "<instance_members_initializer>": "instance",
};

/** Where a probe is in a compiled text. A function that starts at `earliest` or later is inside it. */
export type Located = { offset: number; earliest?: number };
type Found = Located & { probe: Probe };

/** How many of the sorted offsets are less than this one. */
export function countBelow(sorted: number[], offset: number): number {
  return lastAtMost(sorted, offset - 1, Number) + 1;
}

/** Counts the items of one source, in any number of runs of one compiled text. */
export class Counter {
  readonly #items: Item[];
  /** The probes, in the order of the compiled text, and their offsets in there. */
  readonly #probes: Found[];
  readonly #offsets: number[];
  readonly #indexes: Map<Probe, number>;
  /** Pairs of a probe and one that runs at least as often, in the order of the source. */
  readonly #bounds: [number, number][] = [];

  /** `locate` finds a probe in the compiled text. Code that the compiler dropped never runs. */
  constructor(items: Item[], locate: (probe: Probe) => Located | undefined) {
    const found = items
      .flatMap(({ probe, less }) => (less ? [probe, less] : [probe]))
      .map((probe) => ({ probe, offset: -1, ...locate(probe) }))
      .sort((a, b) => a.offset - b.offset);
    this.#items = items;
    this.#probes = found;
    this.#offsets = found.map(({ offset }) => offset);
    this.#indexes = new Map(found.map(({ probe }, index) => [probe, index]));
    for (const { probe } of items) {
      let { after } = probe;
      while (after && this.#offsets[this.#indexOf(after)] === -1) after = after.after;
      if (after) this.#bounds.push([this.#indexOf(probe), this.#indexOf(after)]);
    }
  }

  /** Adds one run to `totals`, which has a number for each item. */
  add(functions: FunctionCounts[], totals: number[]): void {
    const counts = this.#count(functions);
    const countOf = (probe?: Probe): number => (probe ? (counts[this.#indexOf(probe)] ?? 0) : 0);
    for (const [index, { probe, less }] of this.#items.entries())
      totals[index] = (totals[index] ?? 0) + Math.max(0, countOf(probe) - countOf(less));
  }

  #indexOf(probe: Probe): number {
    return this.#indexes.get(probe) as number;
  }

  /** V8 lists functions and blocks from the outside in, so the last range to hold a probe decides. */
  #count(functions: FunctionCounts[]): Float64Array {
    const counts = new Float64Array(this.#probes.length);
    const owners = new Int32Array(this.#probes.length);
    for (const [position, { functionName, ranges }] of functions.entries()) {
      const field = Object.hasOwn(FIELDS, functionName) ? FIELDS[functionName] : undefined;
      const start = ranges[0]?.startOffset ?? 0;
      const isScript = position === 0 && functionName === "" && start === 0;
      for (const { startOffset, endOffset, count } of ranges) {
        const end = countBelow(this.#offsets, endOffset);
        for (let index = countBelow(this.#offsets, startOffset); index < end; index++) {
          const { probe, offset, earliest = offset } = this.#probes[index] as Found;
          // What starts with a function, as the value of `f = () => 1` does, is outside it.
          if (earliest <= start && start <= offset && !isScript) continue;
          // V8 leaves out the uncalled methods that lie in the range of fields that never ran.
          if (field && probe.field !== field && (probe.field || count > 0)) continue;
          counts[index] = count;
          owners[index] = position;
        }
      }
    }
    for (const [index, bound] of this.#bounds) {
      // A compiler may have moved one of the two into another function.
      if (owners[index] === owners[bound])
        counts[index] = Math.min(counts[index] ?? 0, counts[bound] ?? 0);
    }
    return counts;
  }
}
