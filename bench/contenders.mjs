// How each contender is run, and how its output shows that it really ran the tests.
import path from "node:path";
import { CHECKS } from "./workloads.mjs";

export const ROOT = path.join(import.meta.dirname, "..");
export const PEERS = path.join(import.meta.dirname, "peers", "node_modules");
export const BIN = path.join(ROOT, "bin", "tapcheck.cjs");

const count = (text, pattern) => text.match(pattern)?.length ?? 0;
const sum = (text, pattern) =>
  Array.from(text.matchAll(pattern), (match) => Number(match[1])).reduce((a, b) => a + b, 0);
const fromTap = (text) => [
  count(text, /^ *ok \d+ .*adds/gm),
  count(text, /^ *not ok \d+ .*adds/gm),
];

const tapcheck = (...flags) => ({
  dialect: "tapcheck",
  args: (files) => [BIN, ...flags, ...(files.length === 1 ? files : [])],
  results: fromTap,
});

/** `args` follow the Node under test, unless there is a `program`. `results` gives [passed, failed]. */
export const CONTENDERS = {
  tapcheck: tapcheck(),
  "tapcheck --raw": tapcheck("--raw"),
  "tapcheck --no-isolate": tapcheck("--no-isolate"),
  "uvu + tsx": {
    dialect: "uvu",
    args: (files) => [
      "--import",
      "tsx",
      ...(files.length === 1 ? files : [path.join(PEERS, "uvu/bin.js"), "t"]),
    ],
    results: (text) => [
      sum(text, /Passed: +(\d+)/g),
      sum(text, /Total: +(\d+)/g) - sum(text, /Passed: +(\d+)/g),
    ],
  },
  "node:test + tsx": {
    dialect: "node",
    args: (files) => [
      "--import",
      "tsx",
      "--test-reporter=tap",
      ...(files.length === 1 ? [] : ["--test", "--test-concurrency=2"]),
      ...files,
    ],
    results: fromTap,
  },
  "tape + tsx": {
    dialect: "tape",
    args: (files) => ["--import", "tsx", ...files],
    results(text) {
      const failed = count(text, /^not ok/gm);
      return [sum(text, /^# tests (\d+)/gm) / CHECKS - failed, failed];
    },
  },
  vitest: {
    dialect: "vitest",
    args: () => [path.join(PEERS, "vitest/vitest.mjs"), "run", "--maxWorkers=2"],
    results: (text) => [
      sum(text, /^ +Tests .*?(\d+) passed/gm),
      sum(text, /^ +Tests +(\d+) failed/gm),
    ],
  },
  bun: {
    dialect: "bun",
    program: path.join(PEERS, "bun/bin/bun.exe"),
    args: () => ["test"],
    results: (text) => [sum(text, /^ *(\d+) pass$/gm), sum(text, /^ *(\d+) fail$/gm)],
  },
};
CONTENDERS["vitest --no-isolate"] = {
  ...CONTENDERS.vitest,
  args: () => [...CONTENDERS.vitest.args(), "--no-isolate"],
};
