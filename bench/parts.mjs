// What can be measured, by name, and the targets.
import { growth } from "./growth.mjs";
import { floods, memory, startUp } from "./overheads.mjs";
import { counted } from "./tables.mjs";

const TUNED = ["vitest-tuned", "rstest-tuned"];
const SMALL_PEERS = ["uvu", "uvu-stripped", "node-test", "node-test-stripped"];
const NODE_PEERS = [...SMALL_PEERS, "tape", "vitest", "rstest", ...TUNED];
const SINGLE = ["tapcheck", "raw", ...NODE_PEERS, "bun", "empty"];
const FORMATS = { module: "ESM", commonjs: "CommonJS" };

/** A target is a contender, those of which the fastest is its base, the highest ratio, and perhaps the only Node. */
const LIBRARY_TARGETS = {
  zod: [
    ["tapcheck", TUNED, 0.8],
    ["tapcheck", ["empty"], 2.6],
    ["modules", ["bun-parallel"], 2],
  ],
  rxjs: [["tapcheck", ["empty"], 3]],
};

const library =
  (subject, type, peers = []) =>
  (size) => ({
    title: `${counted(size(100), "file")} that import ${subject}, as ${FORMATS[type]}`,
    column: `${subject}, ${FORMATS[type]}`,
    files: size(100),
    tests: 5,
    subject,
    type,
    contenders: ["modules", "tapcheck", ...peers, "bun-parallel", "empty"],
    others: ["no-isolate", "vitest", "rstest", ...TUNED, "node-test", "bun-modules"],
    base: ["empty"],
    charted: true,
    targets: LIBRARY_TARGETS[subject],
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
 * Each makes a workload, given a function that scales a count. `contenders` run by default, and
 * `others` on request. Ratios are to the fastest of `base`. One with a `column` is in the summary.
 */
const COMPARISONS = {
  "zod-esm": library("zod", "module", ["vitest-tuned", "vitest", "rstest-tuned", "rstest"]),
  "zod-cjs": library("zod", "commonjs"),
  "rxjs-esm": library("rxjs", "module"),
  "rxjs-cjs": library("rxjs", "commonjs"),
  dom: (size) => ({
    title: `${counted(size(20), "file")} with jsdom, React and Testing Library`,
    column: "DOM",
    files: size(20),
    tests: 5,
    subject: "page",
    dom: true,
    contenders: ["modules", "tapcheck", "vitest-tuned", "vitest"],
    others: ["rstest", "rstest-tuned"],
    base: ["vitest"],
    charted: true,
    targets: [["modules", ["vitest"], 0.4]],
  }),
  trivial: (size) => ({
    title: `${counted(size(100), "trivial file")} of 20 tests, isolated`,
    column: "Trivial",
    files: size(100),
    tests: 20,
    contenders: ["tapcheck", "empty"],
    others: [
      "modules",
      "node-test",
      "node-test-stripped",
      "vitest",
      "rstest",
      ...TUNED,
      "bun-parallel",
    ],
    base: ["empty"],
    targets: [["tapcheck", ["empty"], 1.35]],
  }),
  one: () => ({
    title: "One file, one test",
    column: "One test",
    files: 1,
    tests: 1,
    contenders: ["tapcheck", ...SMALL_PEERS],
    others: SINGLE,
    base: NODE_PEERS,
    targets: [["tapcheck", NODE_PEERS, 0.9, 24]],
  }),
  shared: (size) => ({
    title: `${counted(size(100), "trivial file")} of 20 tests, sharing processes`,
    files: size(100),
    tests: 20,
    contenders: ["no-isolate", "uvu"],
    others: ["modules", "uvu-stripped", "vitest-no-isolate", "bun", "empty"],
    base: ["uvu"],
    targets: [["no-isolate", ["uvu"], 0.8, 24]],
  }),
  many: oneFile(20_000, "written out"),
  looped: oneFile(20_000, "from a loop", { looped: true }),
  failing: oneFile(2000, "that fail", { failing: true }),
};

const tenfold = (name) => (size) => {
  const { contenders, others = [], ...workload } = COMPARISONS[name]((count) => size(10 * count));
  return {
    ...workload,
    contenders: [...contenders, ...others],
    memory: true,
    column: undefined,
    targets: [],
  };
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
  memory: { run: memory(COMPARISONS["zod-esm"]) },
  growth: { run: growth },
  floods: { run: floods },
};

/** Names that stand for several parts. */
export const GROUPS = {
  libraries: ["zod-esm", "zod-cjs", "rxjs-esm", "rxjs-cjs"],
  targets: ["zod-esm", "rxjs-cjs", "dom", "trivial", "one", "growth"],
  all: Object.keys(PARTS),
};
