// One workload under each contender, on one Node.
import { contenderOn } from "./contenders.mjs";
import { median } from "./measure.mjs";
import { createProject } from "./project.mjs";
import { counted, figure, printTable, ratio } from "./tables.mjs";
import { emptyRun, testRun } from "./test-run.mjs";

/** Warm runs go on until they add up to `seconds`, within these counts. */
const ENOUGH = { seconds: 4, least: 2, most: 15 };
/** Seconds of a peer's cold run after which one warm run must do. */
const SLOW = 12;

/** A contender in a project of its own; one of tapcheck's, once for each checkout. */
function enter(name, workload, node, { scratch, checkouts }) {
  const contender = contenderOn(node, name);
  if (contender.needsStripping && !node.stripsTypes) return [];
  const ours = contender.dialect === "tapcheck";
  return checkouts.slice(0, ours ? undefined : 1).map((checkout) => {
    const project = createProject(scratch, `${workload.name}-${node.major}-${name}`, checkout);
    const empty = name === "empty";
    return {
      name,
      ours,
      against: checkout.against,
      label: empty ? counted(workload.files, "empty Node") : contender.label + checkout.suffix,
      project,
      ...(empty ? emptyRun(workload, node, project) : testRun(contender, workload, node, project)),
      colds: [],
      warms: [],
    };
  });
}

function wantsWarmRun({ ours, colds, warms }, runs) {
  if (runs !== undefined) return warms.length < runs;
  if (colds[0] > SLOW && !ours) return warms.length === 0;
  const spent = warms.reduce((a, b) => a + b, 0);
  return warms.length < ENOUGH.least || (warms.length < ENOUGH.most && spent < ENOUGH.seconds);
}

/** Contenders take turns, so that a slow minute on the machine falls on all of them. */
async function takeTurns(entries, wantsRun, run) {
  for (;;) {
    const due = entries.filter((entry) => !entry.failure && wantsRun(entry));
    if (due.length === 0) return;
    for (const entry of due) entry.failure = (await run(entry)).failure;
  }
}

/**
 * Measures a workload. Each result has a `failure`, or else seconds as `cold` and `warm`, and
 * megabytes as `peak`, as far as they were measured.
 */
export async function compare(workload, node, settings) {
  const entries = workload.contenders.flatMap((name) => enter(name, workload, node, settings));
  const memory = settings.memory || workload.memory ? "tree" : undefined;
  await takeTurns(
    entries,
    ({ colds }) => colds.length < settings.coldRuns,
    async (entry) => {
      entry.project.emptyCaches();
      const result = await entry.run();
      entry.colds.push(result.seconds);
      return result;
    },
  );
  await takeTurns(
    entries,
    (entry) => wantsWarmRun(entry, settings.runs),
    async (entry) => {
      const result = await entry.run();
      entry.warms.push(result.seconds);
      return result;
    },
  );
  await takeTurns(
    entries,
    (entry) => memory && entry.name !== "empty" && !("peak" in entry),
    async (entry) => {
      const result = await entry.run({ memory });
      entry.peak = result.peak;
      return result;
    },
  );
  return entries.map(({ run, colds, warms, peak, ...entry }) =>
    entry.failure
      ? entry
      : {
          ...entry,
          cold: median(colds),
          warm: median(warms),
          runs: warms.length,
          peak: peak || undefined,
        },
  );
}

/** Prints the results, with ratios to `base`, which is one of them. */
export function printComparison(title, results, base, { keep }) {
  const withPeak = results.some(({ peak }) => peak);
  const head = ["Contender", "Warm (s)", "Warm (×)", "Cold (s)", "Cold (×)", "Warm runs"];
  if (withPeak) head.push("Peak memory (MB)");
  const rows = results.map(({ label, failure, warm, cold, runs, peak }) =>
    failure
      ? [label, "failed", ...head.slice(2).map(() => "-")]
      : [
          label,
          figure(warm),
          ratio(warm / base?.warm),
          figure(cold),
          ratio(cold / base?.cold),
          runs,
          ...(withPeak ? [figure(peak)] : []),
        ],
  );
  const commands = results.map(
    ({ label, project, command }) => `- ${label}: \`cd ${project.cwd} && ${command.join(" ")}\``,
  );
  printTable(title, head, rows, [
    ...(base ? [`× is the ratio to ${base.label}.`] : []),
    ...results
      .filter(({ failure }) => failure)
      .map(({ label, failure }) => `${label} failed: ${failure}`),
    ...(keep ? [commands.join("\n")] : []),
  ]);
}

/** Prints one Node's warm times in one table, as the manual has them. Each group is a `column` and its `results`. */
export function printSummary(node, groups) {
  if (groups.length < 2) return;
  const nameOf = ({ name, label }) => (name === "empty" ? "An empty Node for each file" : label);
  const names = new Set(groups.flatMap(({ results }) => results.map(nameOf)));
  const cell = (result) => (result?.failure ? "failed" : figure(result?.warm));
  printTable(
    `Seconds with warm caches, on Node ${node.major}`,
    ["Runner", ...groups.map(({ column }) => column)],
    Array.from(names, (name) => [
      name,
      ...groups.map(({ results }) => cell(results.find((result) => nameOf(result) === name))),
    ]),
  );
}
