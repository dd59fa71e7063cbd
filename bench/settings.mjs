// The benchmark's arguments.
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { CONTENDERS } from "./contenders.mjs";
import { GROUPS, PARTS } from "./parts.mjs";

const ROOT = path.join(import.meta.dirname, "..");

/** What `--help` prints. */
export const HELP = `npm run bench -- [options] [part...]

With no part, runs "targets", which takes five to ten minutes for each Node. It does not build.

Parts: ${Object.keys(PARTS).join(", ")}
Groups: libraries (both, in both formats), targets (${GROUPS.targets.join(", ")}), all (hours)
Contenders: ${Object.keys(CONTENDERS).join(", ")}

  --node LIST          20, 24, current, or paths of binaries (default: 20,24)
  --contenders LIST    only these; or "all", for every one that suits a part
  --against DIR        also run another built checkout of tapcheck
  --scale N            multiply the number of files, or of tests in a single file
  --runs N             warm runs of each contender (default: 1 to 15, by their length)
  --cold-runs N        runs with empty caches (default: 1)
  --memory             add peak memory to every comparison
  --chart FILE         draw the libraries and the DOM suite as SVG
  --keep               keep the projects, and print each contender's command
  --keep-certificates  leave NODE_EXTRA_CA_CERTS set
`;

const TEXTS = ["node", "contenders", "against", "scale", "runs", "cold-runs", "chart"];
const SWITCHES = ["memory", "keep", "keep-certificates", "help"];

function known(names, table, kind) {
  const unknown = names.find((name) => !Object.hasOwn(table, name));
  if (unknown === undefined) return [...new Set(names)];
  throw new Error(`no ${kind} "${unknown}"; there are ${Object.keys(table).join(", ")}`);
}

function positive(values, name, isValid = Number.isInteger) {
  if (values[name] === undefined) return undefined;
  const number = Number(values[name]);
  if (number > 0 && isValid(number)) return number;
  throw new Error(`bad --${name} "${values[name]}"`);
}

function checkout(root, against) {
  if (!fs.existsSync(path.join(root, "dist/index.js")))
    throw new Error(`${root} is not a built checkout: run npm run build there`);
  return { root, against, suffix: against ? ` (${against})` : "" };
}

/** Reads the arguments, or throws an error that says what is wrong with them. */
export function readSettings() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: Object.fromEntries([
      ...TEXTS.map((name) => [name, { type: "string" }]),
      ...SWITCHES.map((name) => [name, { type: "boolean" }]),
    ]),
  });
  if (values.help) return { help: true };
  // npm runs a script in the package's root, and paths are meant from where it was called.
  const fromCaller = (file) => path.resolve(process.env.INIT_CWD ?? "", file);
  const asked = known(
    positionals.length > 0 ? positionals : ["targets"],
    { ...PARTS, ...GROUPS },
    "part",
  );
  const parts = [...new Set(asked.flatMap((name) => GROUPS[name] ?? name))];
  if (values.chart && !parts.some((name) => PARTS[name].workload?.(Math.round).charted))
    throw new Error("--chart needs a library or dom");
  const against = values.against && fromCaller(values.against);
  const scale = positive(values, "scale", Number.isFinite) ?? 1;
  const { contenders } = values;
  return {
    parts,
    nodes: (values.node ?? "20,24")
      .split(",")
      .map((name) => (/[\\/]/.test(name) ? fromCaller(name) : name)),
    contenders: [undefined, "all"].includes(contenders)
      ? contenders
      : known(contenders.split(","), CONTENDERS, "contender"),
    checkouts: [checkout(ROOT), ...(against ? [checkout(against, path.basename(against))] : [])],
    scale,
    // A workload of many files keeps at least two, since one file is run in another way.
    size: (count) => Math.max(2, Math.round(count * scale)),
    runs: positive(values, "runs"),
    coldRuns: positive(values, "cold-runs") ?? 1,
    memory: values.memory,
    chart: values.chart && fromCaller(values.chart),
    keep: values.keep,
  };
}
