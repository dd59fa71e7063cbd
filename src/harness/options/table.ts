// Every option once: its flags, its help, its key in package.json and how its value is checked.

import { splitWords } from "../../system/command-line-quoting.ts";
import { terminalWidth } from "../../system/terminal.ts";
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

/** One row of the table. */
export interface OptionSpec {
  /** Its name in `Options` and in package.json. It is the long flag in camel case, less any `no-`. */
  key: string;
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
export const OPTIONS_BY_TASK = {
  "Choosing what runs": [
    { key: "run", flags: "-r, --run <selector>", help: "pick tests by number, range or description", parse: selector, once: true },
    { key: "skip", flags: "--skip <patterns>", help: "skip files, or single tests as FILE.NUMBER", parse: commaList, list: "extends" },
    { key: "failed", flags: "--failed", help: "run only the files that failed last time", once: true },
    { key: "changed", flags: "--changed [ref]", help: "run only the files that the changes since ref can reach", parse: someText, once: true },
    { key: "changedIgnore", flags: "--changed-ignore <globs>", help: "changes that no test can depend on", parse: commaList, list: "extends", holds: "globs" },
    { key: "watch", flags: "-w, --watch", help: "rerun the files that a change affects", once: true },
    { key: "listFile", flags: "-l, --list-file <file>", help: "read paths from a file, one a line", parse: someText, once: true },
    { key: "dryRun", flags: "--dry-run", help: "only list the files that would run", once: true },
  ],
  "Running": [
    { key: "jobs", flags: "-j, --jobs <n>", help: "files at a time (default: the number of cores)", parse: numberWhere(/^\d+$/, 1, 1024, "a whole number from 1 to 1024") },
    { key: "timeout", flags: "--timeout <seconds>", help: `limit for each file, 0 for none (default: ${DEFAULT_TIMEOUT})`, parse: numberWhere(DECIMAL, 0, 2_000_000, "a number of seconds, or 0 for no limit") },
    { key: "immediate", flags: "-i, --immediate", help: "stop at the first failure" },
    { key: "isolate", flags: "--isolate <mode>", help: "what each file gets afresh: process (default), modules or none", parse: oneOf("process", "modules", "none") },
    { key: "isolate", flags: "--no-isolate", help: "the same as --isolate none" },
    { key: "exec", flags: "--exec <command>", help: "run each file with this interpreter", parse: (text: string) => splitWords(someText(text)), holds: "command" },
    { key: "raw", flags: "--raw", help: "run one file, and pass its own TAP and status through", once: true },
    { key: "update", flags: "--update", help: "write snapshots", once: true },
  ],
  "Loading": [
    { key: "import", flags: "--import <module>", help: "load a set-up module before each file", parse: listItem, list: "extends", holds: "modules" },
    { key: "envFile", flags: "--env-file <file>", help: "give the tests the variables in this file", parse: listItem, list: "extends", holds: "paths" },
    { key: "importMetaEnv", flags: "--import-meta-env", help: "give import.meta.env the environment, as Vite does" },
    { key: "conditions", flags: "--conditions <name>", help: "add a condition for packages' exports and imports", parse: commaList, list: "extends" },
    { key: "tsconfig", flags: "--tsconfig <file>", help: "use this tsconfig for every file, not each file's nearest", parse: someText, holds: "paths" },
    { key: "nodeArg", flags: "--node-arg <arg>", help: "pass a flag to the tests' Node", parse: listItem, list: "extends" },
    { key: "cache", flags: "--no-cache", help: "load TypeScript through tsx, and keep no compiled code" },
  ],
  "Reports": [
    { key: "reporter", flags: "--reporter <format>", help: "tap, tap13, tap14, pretty or json (default: pretty on a terminal, else tap)", parse: oneOf("tap", "tap13", "tap14", "pretty", "json") },
    { key: "verbose", flags: "-v, --verbose", help: "show every test and its output" },
    { key: "quiet", flags: "-q, --quiet", help: "show failures only" },
    { key: "junit", flags: "--junit <file>", help: "also write JUnit XML", parse: someText, holds: "paths" },
    { key: "tee", flags: "--tee <directory>", help: "keep each file's raw output", parse: someText, holds: "paths" },
  ],
  "Coverage": [
    { key: "coverage", flags: "--coverage", help: "measure coverage (needs c8)" },
    { key: "coverageDir", flags: "--coverage-dir <directory>", help: "where its reports go (default: coverage)", parse: someText, holds: "paths" },
    { key: "coverageInclude", flags: "--coverage-include <globs>", help: "report these files, even if no test loads them", parse: commaList, list: "replaces", holds: "globs" },
    { key: "coverageExclude", flags: "--coverage-exclude <globs>", help: "leave these files out", parse: commaList, list: "replaces", holds: "globs" },
    { key: "coverageLines", flags: "--coverage-lines <percent>", help: "fail below this share of lines", parse: percentage },
    { key: "coverageFunctions", flags: "--coverage-functions <percent>", help: "fail below this share of functions", parse: percentage },
    { key: "coverageBranches", flags: "--coverage-branches <percent>", help: "fail below this share of branches", parse: percentage },
  ],
  "Splitting a run": [
    { key: "shard", flags: "--shard <i/n>", help: "run part i of n of the files", parse: shard, once: true },
    { key: "timings", flags: "--timings <file>", help: "balance shards by the times in this file", parse: someText, once: true },
  ],
  "Finding a fault": [
    { key: "inspectBrk", flags: "--inspect-brk [port]", help: "wait for a debugger, and stop at the start of each file", parse: numberWhere(/^\d+$/, 0, 65_535, "a port number"), once: true },
    { key: "debug", flags: "--debug", help: "keep temporary directories" },
    { key: "shuffle", flags: "--shuffle [seed]", help: "start files in random order", parse: numberWhere(/^\d+$/, 0, 2 ** 32 - 1, "a whole number below 2^32") },
    { key: "stress", flags: "--stress [runs]", help: "repeat under load until a run fails", parse: numberWhere(/^\d+$/, 1, 2 ** 53, "a whole number, 1 or more"), once: true },
  ],
} as const satisfies Record<string, OptionSpec[]>;

type Row = (typeof OPTIONS_BY_TASK)[keyof typeof OPTIONS_BY_TASK][number];
/** What a row's `parse` gives. A row without one is a switch. */
type Parsed<Spec> = Spec extends { parse(text: string): infer Value } ? Value : boolean;
/** A flag whose value is in brackets gives true without one. */
type Bare<Spec> = Spec extends { flags: `${string}]` } ? true : never;
type Values = { [Spec in Row as Spec["key"]]?: Parsed<Spec> | Bare<Spec> };

/** All that the arguments, the variables and package.json ask for. Paths are relative to the working directory. */
export interface Options extends Omit<Values, "isolate" | "shuffle"> {
  paths: string[];
  /** What follows `--`. */
  testArguments: string[];
  /** The paths in package.json, for a call that names none. */
  files?: string[];
  /** The patterns in package.json, which are for paths relative to its directory. */
  skipInPackage?: { directory: string; patterns: string[] };
  /** What the flags alone gave, which a rerun must repeat. */
  typed?: Partial<Options>;
  isolate?: "process" | "modules" | "none";
  shuffle?: number | boolean;
}

/** Every option. */
export const OPTIONS: OptionSpec[] = Object.values(OPTIONS_BY_TASK).flat();

/** `--list-file`, for `listFile`. */
export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

/** The format of standard output. */
export function mainFormat({ reporter }: Options): NonNullable<Options["reporter"]> {
  return reporter ?? (terminalWidth() === undefined ? "tap" : "pretty");
}
