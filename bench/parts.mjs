// What can be measured, by name, and the targets.
import { floods, memory, startUp } from "./overheads.mjs";
import { counted } from "./tables.mjs";

const NODE_PEERS = ["uvu", "uvu-stripped", "node-test", "node-test-stripped", "tape", "vitest"];
const SINGLE = ["tapcheck", "raw", ...NODE_PEERS, "bun", "empty"];

const headline = (format, type, more) => (size) => ({
  title: `${counted(size(100), "file")} that import zod, as ${format}`,
  files: size(100),
  tests: 5,
  subject: "zod",
  type,
  contenders: ["modules", "tapcheck", "bun-parallel", "empty"],
  others: ["no-isolate", "vitest", "node-test", "bun-modules"],
  once: ["vitest", "node-test"],
  base: ["empty"],
  charted: true,
  ...more,
  targets: [
    {
      title: `Headline as ${format}, \`--isolate modules\``,
      contender: "modules",
      base: ["bun-parallel"],
      most: 3,
    },
    {
      title: `Headline as ${format}, a process each`,
      contender: "tapcheck",
      base: ["empty"],
      most: 2.3,
    },
  ],
});

const oneFile = (count, kind, more) => (size) => ({
  title: `One file, ${counted(size(count), "test")} ${kind}`,
  files: 1,
  tests: size(count),
  contenders: SINGLE,
  base: ["uvu"],
  memory: true,
  ...more,
});

/**
 * Each makes a workload, given a function that scales a count. `contenders` run by default, as do
 * those `onFirstNode`, and `others` on request. Those in `once` get just one cold run. Ratios are
 * to the fastest of `base`.
 */
const COMPARISONS = {
  // vitest is so slow that it runs once in all. It compiles both formats to the same thing.
  "headline-esm": headline("ESM", "module", { onFirstNode: ["vitest"] }),
  "headline-cjs": headline("CommonJS", "commonjs"),
  trivial: (size) => ({
    title: `${counted(size(100), "trivial file")} of 20 tests, isolated`,
    files: size(100),
    tests: 20,
    contenders: ["tapcheck", "empty"],
    others: ["modules", "node-test", "node-test-stripped", "vitest", "bun-parallel"],
    base: ["empty"],
    targets: [
      { title: "Trivial files, a process each", contender: "tapcheck", base: ["empty"], most: 1.3 },
    ],
  }),
  one: () => ({
    title: "One file, one test",
    files: 1,
    tests: 1,
    contenders: ["tapcheck", "uvu", "uvu-stripped", "node-test", "node-test-stripped"],
    others: SINGLE,
    base: NODE_PEERS,
    targets: [
      { title: "One test", contender: "tapcheck", base: NODE_PEERS, most: 0.85, onlyOn: 24 },
    ],
  }),
  shared: (size) => ({
    title: `${counted(size(100), "trivial file")} of 20 tests, sharing processes`,
    files: size(100),
    tests: 20,
    contenders: ["no-isolate", "uvu"],
    others: ["modules", "uvu-stripped", "vitest-no-isolate", "bun", "empty"],
    base: ["uvu"],
    targets: [
      { title: "Sharing processes", contender: "no-isolate", base: ["uvu"], most: 0.8, onlyOn: 24 },
    ],
  }),
  many: oneFile(20_000, "written out"),
  looped: oneFile(20_000, "from a loop", { looped: true }),
  failing: oneFile(2000, "that fail", { failing: true }),
};

const tenfold = (name) => (size) => {
  const { contenders, others = [], ...workload } = COMPARISONS[name]((count) => size(10 * count));
  return { ...workload, contenders: [...contenders, ...others], memory: true, targets: [] };
};

/** A part is a `workload` to compare contenders on, or a function that will `run` and print. */
export const PARTS = {
  ...Object.fromEntries(
    Object.entries(COMPARISONS).map(([name, workload]) => [name, { workload }]),
  ),
  ...Object.fromEntries(
    ["trivial", "shared", "many", "looped", "failing"].map((name) => [
      `${name}-x10`,
      { workload: tenfold(name) },
    ]),
  ),
  "start-up": { run: startUp },
  memory: { run: memory(COMPARISONS["headline-esm"]) },
  floods: { run: floods },
};

/** Names that stand for several parts. */
export const GROUPS = {
  headline: ["headline-esm", "headline-cjs"],
  targets: ["headline-esm", "headline-cjs", "trivial", "one", "shared", "start-up"],
  all: Object.keys(PARTS),
};
