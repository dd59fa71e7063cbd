// Reads from V8's ranges how often each item of a source ran.
import { lastAtMost } from "../../syntax/source.ts";
import type { Item, Probe } from "./outline.ts";

/** V8's counts for one function. The first range is all of it; the others are blocks within. */
export interface FunctionCounts {
  functionName: string;
  ranges: { startOffset: number; endOffset: number; count: number }[];
}

/** Adds one run of a compiled text to the counts of a source's items. */
export type Counter = (functions: FunctionCounts[]) => void;

/** Finds a probe in a compiled text. A function that starts at `earliest` or later is inside it. */
export type Locator = (probe: Probe) => { offset: number; earliest?: number } | undefined;

/** A probe in a compiled text, with its count in one run, and the function that gave that count. */
type Reading = ReturnType<Locator> & { probe: Probe; count: number; owner?: FunctionCounts };

/** V8 runs a class's fields as two functions, whose ranges overlap each other and the methods. */
const FIELDS = new Map<string, Probe["field"]>([
  ["<static_initializer>", "static"],
  ["<instance_members_initializer>", "instance"],
]);

/** V8 lists functions and blocks from the outside in, so the last range to hold a probe decides. */
function takeCounts(readings: Reading[], functions: FunctionCounts[]): void {
  const indexAt = (at: number): number => lastAtMost(readings, at - 1, ({ offset }) => offset) + 1;
  for (const reading of readings) [reading.count, reading.owner] = [0, functions[0]];
  for (const owner of functions) {
    const field = FIELDS.get(owner.functionName);
    const start = owner.ranges[0]?.startOffset ?? 0;
    const isScript = owner === functions[0] && owner.functionName === "" && start === 0;
    for (const { startOffset, endOffset, count } of owner.ranges) {
      for (const reading of readings.slice(indexAt(startOffset), indexAt(endOffset))) {
        const { probe, offset, earliest = offset } = reading;
        // What starts with a function, as the value of `f = () => 1` does, is outside it.
        if (earliest <= start && start <= offset && !isScript) continue;
        // V8 leaves out the uncalled methods that lie in the range of fields that never ran.
        if (field && probe.field !== field && (probe.field || count > 0)) continue;
        reading.count = count;
        reading.owner = owner;
      }
    }
  }
}

/** Counts items in any number of runs of one compiled text. Code that the compiler dropped never runs. */
export function counterFor(items: Item[], locate: Locator): Counter {
  const readings = new Map<Probe | undefined, Reading>();
  for (const probe of items.flatMap(({ probe, less }) => (less ? [probe, less] : [probe]))) {
    const found = locate(probe);
    if (found) readings.set(probe, { ...found, probe, count: 0 });
  }
  const sorted = [...readings.values()].sort((one, other) => one.offset - other.offset);
  return (functions) => {
    takeCounts(sorted, functions);
    for (const item of items) {
      const own = readings.get(item.probe);
      if (!own) continue;
      let { after } = item.probe;
      while (after && !readings.has(after)) after = after.after;
      const bound = readings.get(after);
      // A compiler may have moved one of the two into another function.
      if (bound && bound.owner === own.owner) own.count = Math.min(own.count, bound.count);
      item.count += Math.max(0, own.count - (readings.get(item.less)?.count ?? 0));
    }
  };
}
