// How each contender is run, and how its output shows that it really ran the tests.
import path from "node:path";
import { PEERS } from "./peers.mjs";
import { CHECKS, JOBS } from "./workloads.mjs";

/** The command, as a project that has tapcheck installed reaches it. */
export const BIN = "node_modules/tapcheck/bin/tapcheck.cjs";

const count = (text, pattern) => text.match(pattern)?.length ?? 0;
const sum = (text, pattern) =>
  Array.from(text.matchAll(pattern), (match) => Number(match[1])).reduce((a, b) => a + b, 0);
const fromTap = (text) => [
  count(text, /^ *ok \d+ .*adds[^#\n]*$/gm),
  count(text, /^ *not ok \d+ .*adds[^#\n]*$/gm),
];

const tapcheck = (...flags) => ({
  label: ["tapcheck", ...flags].join(" "),
  dialect: "tapcheck",
  args: (files) => [BIN, ...flags, ...(files.length === 1 ? files : [])],
  results: fromTap,
});

const uvu = {
  label: "uvu",
  dialect: "uvu",
  args: (files) => (files.length === 1 ? files : [path.join(PEERS, "uvu/bin.js"), "t"]),
  results: (text) => [
    sum(text, /Passed: +(\d+)/g),
    sum(text, /Total: +(\d+)/g) - sum(text, /Passed: +(\d+)/g),
  ],
};

const nodeTest = {
  label: "node:test",
  dialect: "node",
  args: (files) => [
    "--test-reporter=tap",
    ...(files.length === 1 ? [] : ["--test", `--test-concurrency=${JOBS}`]),
    ...files,
  ],
  results: fromTap,
};

const tape = {
  label: "tape",
  dialect: "tape",
  args: (files) => files,
  results(text) {
    const failed = count(text, /^not ok/gm);
    return [sum(text, /^# tests (\d+)/gm) / CHECKS - failed, failed];
  },
};

const withTsx = (runner) => ({
  ...runner,
  label: `${runner.label} + tsx`,
  args: (files) => ["--import", "tsx", ...runner.args(files)],
});

const withStripping = (runner) => ({
  ...runner,
  label: `${runner.label} + Node's type stripping`,
  needsStripping: true,
});

/** Both vitest and rstest end with a line such as "Tests  1 failed | 4 passed". */
const fromSummary = (text) => [
  sum(text, /^ +Tests .*?(\d+) passed/gm),
  sum(text, /^ +Tests +(\d+) failed/gm),
];

/** vitest 5 needs Node 22, so Node 20 gets vitest 4. */
const vitest =
  (...given) =>
  (node) => {
    const [version, folder] = node.major < 22 ? [4, "vitest4"] : [5, "vitest"];
    const flags = given.map((flag) =>
      version === 4 ? flag.replace("--fsModuleCache", "--experimental.fsModuleCache") : flag,
    );
    return {
      label: [`vitest ${version}`, ...flags].join(" "),
      dialect: "vitest",
      links: { vitest: folder },
      args: (_, { dom }) => [
        path.join(PEERS, folder, "vitest.mjs"),
        "run",
        `--maxWorkers=${JOBS}`,
        ...(dom ? ["--environment=jsdom"] : []),
        ...flags,
      ],
      results: fromSummary,
    };
  };

/** Left to itself, rstest chooses its reporter by the environment. */
const rstest = (label, { pool, ...config } = {}) => ({
  label,
  dialect: "rstest",
  files: ({ dom }) => ({
    "rstest.config.mjs": `export default ${JSON.stringify({
      reporters: ["default"],
      pool: { maxWorkers: JOBS, type: pool },
      testEnvironment: dom ? "jsdom" : "node",
      ...config,
    })};`,
  }),
  args: () => [path.join(PEERS, "@rstest/core/bin/rstest.js"), "run"],
  results: fromSummary,
});

const bun = (...flags) => ({
  label: ["bun test", ...flags].join(" "),
  dialect: "bun",
  program: path.join(PEERS, "bun/bin/bun.exe"),
  args: () => ["test", ...flags.map((flag) => (flag === "--parallel" ? `${flag}=${JOBS}` : flag))],
  results: (text) => [sum(text, /^ *(\d+) pass$/gm), sum(text, /^ *(\d+) fail$/gm)],
});

/**
 * By the name that `--contenders` takes. `args` follow the Node under test, unless there is a
 * `program`. `results` gives [passed, failed]. `files` and `links` to peers go into the project.
 * One that differs between Nodes is a function of the Node.
 */
export const CONTENDERS = {
  tapcheck: tapcheck(),
  modules: tapcheck("--isolate", "modules"),
  "no-isolate": tapcheck("--no-isolate"),
  raw: tapcheck("--raw"),
  uvu: withTsx(uvu),
  "uvu-stripped": withStripping(uvu),
  "node-test": withTsx(nodeTest),
  "node-test-stripped": withStripping(nodeTest),
  tape: withTsx(tape),
  vitest: vitest(),
  // "Tuned" is as fast as a peer gets while each file still has modules of its own.
  "vitest-tuned": vitest("--pool=vmThreads", "--fsModuleCache"),
  "vitest-no-isolate": vitest("--no-isolate"),
  rstest: rstest("rstest"),
  "rstest-tuned": rstest("rstest, vmThreads and buildCache", {
    pool: "vmThreads",
    performance: { buildCache: true },
  }),
  // One process, whose files share their modules and globals.
  bun: bun(),
  // Long-lived workers, in which each file gets a new global object and new modules.
  "bun-parallel": bun("--parallel"),
  "bun-modules": bun("--parallel", "--isolate=modules"),
  // The floor for a process each: as many Nodes as there are files, each with nothing to do.
  empty: { label: "empty Nodes" },
};

/** A contender, as it is on one Node. */
export function contenderOn(node, name) {
  const contender = CONTENDERS[name];
  return typeof contender === "function" ? contender(node) : contender;
}
