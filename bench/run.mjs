// npm run bench [-- PART...]: the parts are named in PARTS, and all of them run by default.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { compare } from "./compare.mjs";
import { PEERS } from "./contenders.mjs";
import { floods, startUp } from "./overheads.mjs";

const SINGLE = [
  "tapcheck",
  "tapcheck --raw",
  "uvu + tsx",
  "node:test + tsx",
  "tape + tsx",
  "vitest",
  "bun",
];
const ISOLATED = ["tapcheck", "node:test + tsx", "vitest"];
const SHARED = ["tapcheck --no-isolate", "uvu + tsx", "vitest --no-isolate", "bun"];

const number = (count) => count.toLocaleString("en");
const workloads = (scale) => ({
  one: { title: "One file, one test", files: 1, tests: 1, contenders: SINGLE, base: "uvu + tsx" },
  isolated: {
    title: `${number(100 * scale)} files of 20 tests, a process each`,
    files: 100 * scale,
    tests: 20,
    contenders: ISOLATED,
    base: `${100 * scale} empty Nodes`,
  },
  shared: {
    title: `${number(100 * scale)} files of 20 tests, sharing processes`,
    files: 100 * scale,
    tests: 20,
    contenders: SHARED,
    base: "uvu + tsx",
  },
  many: {
    title: `One file, ${number(20_000 * scale)} tests, written out`,
    files: 1,
    tests: 20_000 * scale,
    contenders: SINGLE,
    base: "uvu + tsx",
  },
  looped: {
    title: `One file, ${number(20_000 * scale)} tests from a loop`,
    files: 1,
    tests: 20_000 * scale,
    looped: true,
    contenders: SINGLE,
    base: "uvu + tsx",
  },
  failing: {
    title: `One file, ${number(2000 * scale)} failing tests`,
    files: 1,
    tests: 2000 * scale,
    failing: true,
    contenders: SINGLE,
    base: "uvu + tsx",
  },
});

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "tapcheck-bench-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

const comparisons = (suffix, scale, node) =>
  Object.entries(workloads(scale))
    .filter(([name]) => scale === 1 || name !== "one")
    .map(([name, workload]) => [
      name + suffix,
      () =>
        compare(
          scratch,
          { ...workload, title: workload.title + (suffix === "-24" ? ", on Node 24" : "") },
          node,
        ),
    ]);

const PARTS = new Map([
  ...comparisons("", 1, process.execPath),
  ...comparisons("-24", 1, path.join(PEERS, "node/bin/node")),
  ...comparisons("-x10", 10, process.execPath),
  ["start-up", () => startUp(scratch, process.execPath)],
  ["floods", () => floods(scratch, process.execPath)],
]);

const asked = process.argv.slice(2).filter((arg) => arg !== "--keep-certificates");
const unknown = asked.find((name) => !PARTS.has(name));
if (unknown) throw new Error(`no part "${unknown}"; the parts are ${[...PARTS.keys()].join(", ")}`);
if (!fs.existsSync(PEERS))
  execFileSync("npm", ["ci"], { cwd: path.dirname(PEERS), stdio: ["ignore", 2, 2] });
console.log(
  `Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${os.type()}`,
);
for (const name of asked.length > 0 ? asked : PARTS.keys()) await PARTS.get(name)();
