// The benchmark: `npm run bench -- --help` lists its parts and options. It prints Markdown.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { drawChart } from "./chart.mjs";
import { compare, printComparison, printSummary } from "./compare.mjs";
import { PARTS } from "./parts.mjs";
import { findNode, installPeers } from "./peers.mjs";
import { HELP, readSettings } from "./settings.mjs";
import { againstRows, fastest, printAgainst, printTargets, targetRows } from "./targets.mjs";
import { JOBS } from "./workloads.mjs";

/** The settings, with the peers installed, the Nodes found and a scratch directory made. */
function prepare() {
  const settings = readSettings();
  if (settings.help) {
    process.stdout.write(HELP);
    process.exit(0);
  }
  const versions = installPeers();
  const nodes = settings.nodes.map(findNode);
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "tapcheck-bench-"));
  if (!settings.keep)
    process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
  process.on("SIGINT", () => process.exit(130));
  return { ...settings, versions, nodes, scratch };
}

function printMachine({ nodes, versions: { node, node20, ...peers } }) {
  const programs = [...nodes.map(({ version }) => ["Node", version]), ...Object.entries(peers)];
  console.log(
    `${os.type()}, ${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${JOBS} jobs.`,
  );
  console.log(`${programs.map((pair) => pair.join(" ")).join(", ")}.`);
}

/** The contenders of a workload that were asked for. */
function chosen({ contenders, others = [] }, asked) {
  if (asked === undefined) return contenders;
  return [...new Set([...contenders, ...others])].filter(
    (name) => asked === "all" || asked.includes(name),
  );
}

let settings;
try {
  settings = prepare();
} catch (error) {
  console.error(`bench: ${error.message}`);
  process.exit(2);
}

printMachine(settings);
const [targets, against, measured] = [[], [], []];
for (const name of settings.parts) {
  for (const node of settings.nodes) {
    const part = PARTS[name];
    if (part.run) {
      targets.push(...((await part.run(node, settings)) ?? []));
      continue;
    }
    const workload = { name, ...part.workload(settings.size) };
    const title = `${workload.title}, on Node ${node.major}`;
    const contenders = chosen(workload, settings.contenders);
    const results = await compare({ ...workload, contenders }, node, settings);
    if (results.length === 0) {
      console.log(`\nNone of these contenders takes part in "${name}" on Node ${node.major}.`);
      continue;
    }
    printComparison(title, results, fastest(results, workload.base), settings);
    targets.push(...targetRows(workload, node, results));
    against.push(...againstRows(workload, node, results));
    measured.push({ ...workload, title, node, results });
  }
}
for (const node of settings.nodes)
  printSummary(
    node,
    measured.filter((one) => one.node === node && one.column),
  );
printAgainst(against, settings.checkouts[1]);
printTargets(targets, settings.scale);
if (settings.chart) {
  fs.mkdirSync(path.dirname(settings.chart), { recursive: true });
  fs.writeFileSync(settings.chart, drawChart(measured.filter(({ charted }) => charted)));
}
console.log(`\nThe benchmark took ${Math.round(performance.now() / 1000)} s.`);
