// Measured figures beside their targets.
import { printTable, ratio } from "./tables.mjs";

/** This checkout's or a peer's result with one of these names; of several, the fastest when warm. */
export function fastest(results, names) {
  return results
    .filter(({ name, against }) => names.includes(name) && !against)
    .toSorted((a, b) => (a.warm ?? Number.MAX_VALUE) - (b.warm ?? Number.MAX_VALUE))[0];
}

/** A row for each target of a workload whose contenders took part on this Node. */
export function targetRows({ title, targets = [] }, node, results) {
  return targets.flatMap(([contender, base, most, onlyOn = node.major]) => {
    const [ours, theirs] = [fastest(results, [contender]), fastest(results, base)];
    if (onlyOn !== node.major || !ours || !theirs) return [];
    const unit = `× ${theirs.label}`;
    const failed = [ours, theirs].some(({ failure }) => failure);
    return [
      {
        title: `${title}: ${ours.label}`,
        node,
        unit,
        most,
        failed,
        warm: ours.warm / theirs.warm,
        cold: ours.cold / theirs.cold,
      },
    ];
  });
}

/** A row for each of tapcheck's contenders that ran in both checkouts. */
export function againstRows({ title }, node, results) {
  return results
    .filter(({ against, failure }) => against && !failure)
    .map((other) => {
      const { label, warm, cold, failure } = fastest(results, [other.name]);
      return { title, node, label, failure, warm: warm / other.warm, cold: cold / other.cold };
    });
}

function verdict(value, most, failed) {
  if (failed) return "failed";
  if (!Number.isFinite(value)) return "not measured";
  return Number(ratio(value)) <= most ? "met" : "missed";
}

/** Prints the targets, which are for warm runs. */
export function printTargets(rows, scale) {
  if (rows.length === 0) return;
  printTable(
    "Targets",
    ["Workload", "Node", "Unit", "Cold", "Warm", "Target, warm", "Result"],
    rows.map(({ title, node, unit, cold, warm, most, failed }) => [
      title,
      node.major,
      unit,
      ratio(cold),
      ratio(warm),
      most,
      verdict(warm, most, failed),
    ]),
    scale === 1 ? [] : [`The targets are for the full size, and this run had --scale ${scale}.`],
  );
}

/** Prints this checkout's times as ratios to the other's. Cold runs are to get at most a tenth slower. */
export function printAgainst(rows, checkout) {
  if (rows.length === 0) return;
  printTable(
    `This checkout's time, as a ratio to that of ${checkout.against}`,
    ["Workload", "Node", "Contender", "Warm (×)", "Cold (×)", "Target, cold", "Result"],
    rows.map(({ title, node, label, warm, cold, failure }) => [
      title,
      node.major,
      label,
      ratio(warm),
      ratio(cold),
      1.1,
      verdict(cold, 1.1, failure),
    ]),
  );
}
