// One workload under each contender, as a table of ratios.
import fs from "node:fs";
import path from "node:path";
import { CONTENDERS, PEERS, ROOT } from "./contenders.mjs";
import { measure, median, printTable } from "./measure.mjs";
import { generate } from "./workloads.mjs";

/** Seconds of warm runs after which a contender has had enough, and of a run that is not repeated. */
const ENOUGH = 8;
const ONCE = 45;
const ROUNDS = 15;

function prepare(scratch, name, workload, node) {
  const { dialect, program = node, args, results } = CONTENDERS[name];
  const cwd = fs.mkdtempSync(path.join(scratch, "project-"));
  const command = [program, ...args(generate(cwd, dialect, workload))];
  for (const folder of ["node_modules", ".tmp"]) fs.mkdirSync(path.join(cwd, folder));
  for (const peer of ["tsx", "uvu", "tape", "vitest"])
    fs.symlinkSync(path.join(PEERS, peer), path.join(cwd, "node_modules", peer));
  fs.symlinkSync(ROOT, path.join(cwd, "node_modules", "tapcheck"));
  const total = workload.files * workload.tests;
  const run = async (options) => {
    // tsx keeps its cache in the temporary directory.
    const result = await measure(command, {
      cwd,
      env: { TMPDIR: path.join(cwd, ".tmp") },
      ...options,
    });
    const [seen, wanted] = [results(result.output), workload.failing ? [0, total] : [total, 0]];
    if (String(seen) === String(wanted) && (result.status !== 0) === Boolean(workload.failing))
      return result;
    return {
      ...result,
      wrong: `status ${result.status}, ${seen[0]} passed and ${seen[1]} failed of ${total}`,
    };
  };
  return { name, run, times: [] };
}

/** As many empty Nodes as there are files, two at a time. */
function floor(scratch, workload, node) {
  fs.writeFileSync(path.join(scratch, "empty.cjs"), "");
  const run = async (options) => {
    const start = performance.now();
    let left = workload.files;
    const lane = async () => {
      while (left-- > 0)
        await measure([node, "empty.cjs"], { cwd: scratch, ...options, memory: undefined });
    };
    await Promise.all([lane(), lane()]);
    return { seconds: (performance.now() - start) / 1000, peak: 0 };
  };
  return {
    name: workload.files === 1 ? "empty Node" : `${workload.files} empty Nodes`,
    run,
    times: [],
  };
}

/** Contenders take turns, so that a slow minute on the machine falls on all of them. */
export async function compare(scratch, workload, node) {
  const entries = [
    ...workload.contenders.map((name) => prepare(scratch, name, workload, node)),
    floor(scratch, workload, node),
  ];
  for (const entry of entries) entry.cold = await entry.run({ memory: "tree", interval: 100 });
  const repeated = entries.filter(({ cold }) => cold.seconds < ONCE && !cold.wrong);
  for (let round = 0; round < ROUNDS; round++) {
    for (const entry of repeated.filter(({ times }) => times.reduce((a, b) => a + b, 0) < ENOUGH)) {
      const result = await entry.run();
      if (result.wrong) throw new Error(`${entry.name}: ${result.wrong}`);
      entry.times.push(result.seconds);
    }
  }
  for (const entry of entries) {
    entry.warm = median(entry.times);
    entry.peak = (entry.warm < ENOUGH ? await entry.run({ memory: "tree" }) : entry.cold).peak;
  }
  const base = entries.find(({ name }) => name === workload.base);
  const cell = (value, unit, of) => {
    if (!value) return "-";
    const amount = `${unit === "s" ? value.toPrecision(3) : Math.round(value)} ${unit}`;
    return of ? `${amount} (${(value / of).toFixed(2)})` : amount;
  };
  const rows = entries.map(({ name, cold, warm, peak }) =>
    cold.wrong
      ? [name, `did not finish: ${cold.wrong}`, "-", "-"]
      : [
          name,
          cell(warm, "s", base.warm ?? base.cold.seconds),
          cell(cold.seconds, "s", base.cold.seconds),
          cell(peak, "MB", base.peak),
        ],
  );
  printTable(workload.title, [`In brackets: × ${base.name}`, "Warm", "Cold", "Peak memory"], rows);
}
