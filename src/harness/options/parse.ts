// From arguments, package.json and the environment to options.

import { isSet } from "../../protocol/settings.ts";
import { splitList } from "../../system/command-line-quoting.ts";
import { UsageError } from "../../system/errors.ts";
import { kindOf } from "../../system/files.ts";
import { fs } from "../../system/node.ts";
import { startDirectory } from "../../system/project.ts";
import { readEnvFile } from "./env-file.ts";
import { checked, readFlags } from "./flags.ts";
import { readConfig } from "./package-json.ts";
import { keyOf, longFlag, OPTIONS, type OptionSpec, type Options } from "./table.ts";
import { moduleFrom } from "./values.ts";

const NOT_WITH_RAW = [
  "listFile",
  "dryRun",
  "failed",
  "changed",
  "watch",
  "shuffle",
  "stress",
  "shard",
  "junit",
  "tee",
  "coverage",
];
const CONFLICTS: [string, string[]][] = [
  ["raw", NOT_WITH_RAW],
  ["verbose", ["quiet"]],
  ["stress", ["watch", "update", "coverage", "inspectBrk"]],
];
const LOADING = ["import", "envFile", "conditions", "tsconfig"] as const;

function specOf(key: string): OptionSpec {
  return OPTIONS.find((spec) => keyOf(spec) === key) as OptionSpec;
}

function checkConflicts(flags: Partial<Options>): void {
  if (flags.raw && flags.reporter && !flags.reporter.startsWith("tap"))
    throw new UsageError(`--raw cannot be used with --reporter ${flags.reporter}`);
  for (const [key, others] of CONFLICTS) {
    const other = key in flags && others.find((name) => name in flags);
    if (other)
      throw new UsageError(
        `${longFlag(specOf(key))} cannot be used with ${longFlag(specOf(other))}`,
      );
  }
}

function requireFile(flag: string, file: string): void {
  if (kindOf(file) !== "file") throw new UsageError(`${flag}: not a file: ${file}`);
}

/** The lists to which flags add what package.json or a variable gave. */
function extendedLists(lasting: object, flags: object): object {
  const keys = OPTIONS.filter(({ list }) => list === "extends").map(keyOf);
  const both = (key: string): unknown[] =>
    [lasting, flags].flatMap((from) => Reflect.get(from, key) ?? []);
  return Object.fromEntries(keys.filter((key) => key in flags).map((key) => [key, both(key)]));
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
    options.run = checked(specOf("run"), TAPCHECK_RUN, "TAPCHECK_RUN") as string;
  if (isSet("TAPCHECK_IMMEDIATE")) options.immediate = true;
  if (TAPCHECK_SKIP) options.skip = splitList(TAPCHECK_SKIP);
  options.loadingFlags = [
    ...LOADING.flatMap((key) =>
      [flags[key] ?? []].flat().flatMap((value) => [longFlag(specOf(key)), value]),
    ),
    ...(flags.nodeArg ?? []).map((arg) => `--node-arg=${arg}`),
    ...(flags.importMetaEnv ? ["--import-meta-env"] : []),
  ];
  if (flags.import) flags.import = flags.import.map((name) => moduleFrom(startDirectory, name));
  if (flags.verbose || flags.quiet) options.verbose = options.quiet = false;
  Object.assign(options, flags, extendedLists(options, flags));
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
  if (Object.keys(flags).some((key) => key.startsWith("coverage"))) options.coverage = true;
  return options.raw ? splitRaw(options) : options;
}
