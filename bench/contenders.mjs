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

const vitest = (...flags) => ({
  label: ["vitest", ...flags].join(" "),
  dialect: "vitest",
  args: () => [path.join(PEERS, "vitest/vitest.mjs"), "run", `--maxWorkers=${JOBS}`, ...flags],
  results: (text) => [
    sum(text, /^ +Tests .*?(\d+) passed/gm),
    sum(text, /^ +Tests +(\d+) failed/gm),
  ],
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
 * `program`. `results` gives [passed, failed].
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
  "vitest-no-isolate": vitest("--no-isolate"),
  // One process, whose files share their modules and globals.
  bun: bun(),
  // Long-lived workers, in which each file gets a new global object and new modules.
  "bun-parallel": bun("--parallel"),
  "bun-modules": bun("--parallel", "--isolate=modules"),
  // The floor for a process each: as many Nodes as there are files, each with nothing to do.
  empty: { label: "empty Nodes" },
};
