// From arguments, package.json and the environment to options.

import { isSet } from "../../protocol/settings.ts";
import { splitList } from "../../system/command-line-quoting.ts";
import { UsageError } from "../../system/errors.ts";
import { kindOf } from "../../system/files.ts";
import { fs } from "../../system/node.ts";
import { startDirectory } from "../../system/project.ts";
import { orRefuse } from "../../system/refusal.ts";
import { readEnvFile } from "./env-file.ts";
import { readFlags } from "./flags.ts";
import { readConfig } from "./package-json.ts";
import { flagOf, OPTIONS, type Options } from "./table.ts";
import { moduleFrom, selector } from "./values.ts";

/** The options that choose, order or repeat the files of a run. */
const ARRANGING = [
  "listFile",
  "dryRun",
  "failed",
  "changed",
  "watch",
  "shuffle",
  "stress",
  "shard",
];
const CONFLICTS = {
  raw: [...ARRANGING, "junit", "tee", "coverage"],
  verbose: ["quiet"],
  stress: ["watch", "update", "coverage", "inspectBrk"],
};

function checkConflicts(flags: Partial<Options>): void {
  if (flags.raw && flags.reporter && !flags.reporter.startsWith("tap"))
    throw new UsageError(`--raw cannot be used with --reporter ${flags.reporter}`);
  for (const [key, others] of Object.entries(CONFLICTS)) {
    const other = key in flags && others.find((name) => name in flags);
    if (other) throw new UsageError(`${flagOf(key)} cannot be used with ${flagOf(other)}`);
  }
}

function requireFile(flag: string, file: string): void {
  if (kindOf(file) !== "file") throw new UsageError(`${flag}: not a file: ${file}`);
}

/** Puts flags over the other options. Some add to a list, and the rest replace what is there. */
function applyFlags(options: Options, flags: Partial<Options>): void {
  if (flags.verbose || flags.quiet) options.verbose = options.quiet = false;
  for (const [key, value] of Object.entries(flags)) {
    const adds = OPTIONS.find((spec) => spec.key === key)?.list === "extends";
    Reflect.set(options, key, adds ? [Reflect.get(options, key) ?? [], value].flat() : value);
    if (key.startsWith("coverage")) options.coverage = true;
  }
}

/** With --raw, what follows the file is for the test. */
function splitRaw(options: Options): Options {
  const [file, ...rest] = options.paths;
  const second = rest.find(
    (arg) => !arg.startsWith("-") && /\.([cm]?[jt]sx?|t|tap)$/.test(arg) && fs.existsSync(arg),
  );
  if (file === undefined || second) throw new UsageError("--raw takes exactly one file");
  requireFile("--raw", file);
  return { ...options, paths: [file], testArguments: [...rest, ...options.testArguments] };
}

/** Reads and checks all options. Flags win over variables, and those over package.json. */
export function parseArguments(all: string[]): Options {
  const split = all.includes("--") ? all.indexOf("--") : all.length;
  const flags = readFlags(all.slice(0, split));
  checkConflicts(flags);
  const { TAPCHECK_RUN, TAPCHECK_SKIP } = process.env;
  const options: Options = { paths: [], testArguments: all.slice(split + 1), ...readConfig() };
  if (TAPCHECK_RUN && !flags.run)
    options.run = orRefuse(`bad TAPCHECK_RUN "${TAPCHECK_RUN}"`, () => selector(TAPCHECK_RUN));
  if (isSet("TAPCHECK_IMMEDIATE")) options.immediate = true;
  if (TAPCHECK_SKIP) options.skip = splitList(TAPCHECK_SKIP);
  options.typed = { ...flags };
  if (flags.import) flags.import = flags.import.map((name) => moduleFrom(startDirectory, name));
  applyFlags(options, flags);
  // `--no-isolate`, and true or false in package.json.
  if (typeof options.isolate === "boolean") options.isolate = options.isolate ? "process" : "none";
  // Files take their turns at the debugger's port.
  if (options.inspectBrk !== undefined) options.jobs = 1;
  for (const file of options.envFile ?? []) {
    requireFile("--env-file", file);
    // To refuse a bad one before the report starts.
    readEnvFile(file);
  }
  if (options.tsconfig) requireFile("--tsconfig", options.tsconfig);
  return options.raw ? splitRaw(options) : options;
}
