// Every option once: its flags, its help, its key in package.json and how its value is checked.

import { splitWords } from "../../system/command-line-quoting.ts";
import {
  commaList,
  DECIMAL,
  listItem,
  numberWhere,
  oneOf,
  percentage,
  selector,
  shard,
  someText,
} from "./values.ts";

/** All that the arguments, the variables and package.json ask for. Paths are relative to the working directory. */
export interface Options {
  paths: string[];
  /** What follows `--`. */
  testArguments: string[];
  /** The paths in package.json, for a call that names none. */
  files?: string[];
  jobs?: number;
  raw?: boolean;
  reporter?: "tap" | "tap13" | "tap14" | "pretty" | "json";
  verbose?: boolean;
  quiet?: boolean;
  exec?: string[];
  listFile?: string;
  dryRun?: boolean;
  timeout?: number;
  run?: string;
  immediate?: boolean;
  skip?: string[];
  /** The patterns in package.json, which are for paths relative to its directory. */
  skipInPackage?: { directory: string; patterns: string[] };
  changed?: string | true;
  changedIgnore?: string[];
  failed?: boolean;
  watch?: boolean;
  shuffle?: number | boolean;
  stress?: number | true;
  shard?: { index: number; count: number };
  timings?: string;
  junit?: string;
  tee?: string;
  coverage?: boolean;
  coverageDir?: string;
  coverageInclude?: string[];
  coverageExclude?: string[];
  coverageLines?: number;
  coverageFunctions?: number;
  coverageBranches?: number;
  isolate?: "process" | "modules" | "none";
  /** Set-up modules: absolute paths, or the names of packages. */
  import?: string[];
  envFile?: string[];
  conditions?: string[];
  tsconfig?: string;
  nodeArg?: string[];
  importMetaEnv?: boolean;
  /** The flags given for the six options above, which a rerun must repeat. */
  loadingFlags?: string[];
  /** A port, or true for Node's usual one. */
  inspectBrk?: number | true;
  cache?: boolean;
  update?: boolean;
  debug?: boolean;
}

/** One row of the table. */
export interface OptionSpec {
  flags: string;
  help: string;
  /** Turns text into the option's value, or throws an error that says what it must be. */
  parse?: (text: string) => unknown;
  /** Makes sense only for one run, so not in package.json. */
  once?: true;
  /** Its value is a list, which each use of the flag adds to. Flags replace package.json's list, or extend it. */
  list?: "replaces" | "extends";
  /** What it holds that, in package.json, is relative to that file. */
  holds?: "paths" | "globs" | "modules" | "command";
}

/** The limit for a file, in seconds, unless --timeout gives another. */
export const DEFAULT_TIMEOUT = 300;

/** The options by task, in the order of `--help`. */
// biome-ignore format: one option a line reads as the table that it is
export const OPTIONS_BY_TASK: Record<string, OptionSpec[]> = {
  "Choosing what runs": [
    { flags: "-r, --run <selector>", help: "pick tests by number, range or description", parse: selector, once: true },
    { flags: "--skip <patterns>", help: "skip files, or single tests as FILE.NUMBER", parse: commaList, list: "extends" },
    { flags: "--failed", help: "run only the files that failed last time", once: true },
    { flags: "--changed [ref]", help: "run only the files that the changes since ref can reach", parse: someText, once: true },
    { flags: "--changed-ignore <globs>", help: "changes that no test can depend on", parse: commaList, list: "extends", holds: "globs" },
    { flags: "-w, --watch", help: "rerun the files that a change affects", once: true },
    { flags: "-l, --list-file <file>", help: "read paths from a file, one a line", parse: someText, once: true },
    { flags: "--dry-run", help: "only list the files that would run", once: true },
  ],
  "Running": [
    { flags: "-j, --jobs <n>", help: "files at a time (default: the number of cores)", parse: numberWhere(/^\d+$/, 1, 1024, "a whole number from 1 to 1024") },
    { flags: "--timeout <seconds>", help: `limit for each file, 0 for none (default: ${DEFAULT_TIMEOUT})`, parse: numberWhere(DECIMAL, 0, 2_000_000, "a number of seconds, or 0 for no limit") },
    { flags: "-i, --immediate", help: "stop at the first failure" },
    { flags: "--isolate <mode>", help: "what each file gets afresh: process (default), modules or none", parse: oneOf("process", "modules", "none") },
    { flags: "--no-isolate", help: "the same as --isolate none" },
    { flags: "--exec <command>", help: "run each file with this interpreter", parse: (text) => splitWords(someText(text)), holds: "command" },
    { flags: "--raw", help: "run one file, and pass its own TAP and status through", once: true },
    { flags: "--update", help: "write snapshots", once: true },
  ],
  "Loading": [
    { flags: "--import <module>", help: "load a set-up module before each file", parse: listItem, list: "extends", holds: "modules" },
    { flags: "--env-file <file>", help: "give the tests the variables in this file", parse: listItem, list: "extends", holds: "paths" },
    { flags: "--import-meta-env", help: "give import.meta.env the environment, as Vite does" },
    { flags: "--conditions <name>", help: "add a condition for packages' exports and imports", parse: commaList, list: "extends" },
    { flags: "--tsconfig <file>", help: "use this tsconfig for every file, not each file's nearest", parse: someText, holds: "paths" },
    { flags: "--node-arg <arg>", help: "pass a flag to the tests' Node", parse: listItem, list: "extends" },
    { flags: "--no-cache", help: "load TypeScript through tsx, and keep no compiled code" },
  ],
  "Reports": [
    { flags: "--reporter <format>", help: "tap, tap13, tap14, pretty or json (default: pretty on a terminal, else tap)", parse: oneOf("tap", "tap13", "tap14", "pretty", "json") },
    { flags: "-v, --verbose", help: "show every test and its output" },
    { flags: "-q, --quiet", help: "show failures only" },
    { flags: "--junit <file>", help: "also write JUnit XML", parse: someText, holds: "paths" },
    { flags: "--tee <directory>", help: "keep each file's raw output", parse: someText, holds: "paths" },
  ],
  "Coverage": [
    { flags: "--coverage", help: "measure coverage (needs c8)" },
    { flags: "--coverage-dir <directory>", help: "where its reports go (default: coverage)", parse: someText, holds: "paths" },
    { flags: "--coverage-include <globs>", help: "report these files, even if no test loads them", parse: commaList, list: "replaces", holds: "globs" },
    { flags: "--coverage-exclude <globs>", help: "leave these files out", parse: commaList, list: "replaces", holds: "globs" },
    { flags: "--coverage-lines <percent>", help: "fail below this share of lines", parse: percentage },
    { flags: "--coverage-functions <percent>", help: "fail below this share of functions", parse: percentage },
    { flags: "--coverage-branches <percent>", help: "fail below this share of branches", parse: percentage },
  ],
  "Splitting a run": [
    { flags: "--shard <i/n>", help: "run part i of n of the files", parse: shard, once: true },
    { flags: "--timings <file>", help: "balance shards by the times in this file", parse: someText, once: true },
  ],
  "Finding a fault": [
    { flags: "--inspect-brk [port]", help: "wait for a debugger, and stop at the start of each file", parse: numberWhere(/^\d+$/, 0, 65_535, "a port number"), once: true },
    { flags: "--debug", help: "keep temporary directories" },
    { flags: "--shuffle [seed]", help: "start files in random order", parse: numberWhere(/^\d+$/, 0, 2 ** 32 - 1, "a whole number below 2^32") },
    { flags: "--stress [runs]", help: "repeat under load until a run fails", parse: numberWhere(/^\d+$/, 1, 2 ** 53, "a whole number, 1 or more"), once: true },
  ],
};

/** Every option. */
export const OPTIONS: OptionSpec[] = Object.values(OPTIONS_BY_TASK).flat();

/** `--list-file`. */
export function longFlag({ flags }: OptionSpec): string {
  return /--[\w-]+/.exec(flags)?.[0] ?? flags;
}

/** `listFile`, and `isolate` for `--no-isolate`. */
export function keyOf(spec: OptionSpec): string {
  return longFlag(spec)
    .replace(/^--(no-)?/, "")
    .replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
}
