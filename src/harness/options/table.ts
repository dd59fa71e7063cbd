// Every option once: its flags, its help, its key in package.json and how its value is checked.
import { parseSelector } from "../../protocol/selector.ts";
import { splitWords } from "../../system/command-line-quoting.ts";

export interface Options {
  paths: string[];
  /** What follows `--`. */
  testArguments: string[];
  /** The paths in package.json, for a call that names none. */
  files?: string[];
  jobs?: number;
  raw?: boolean;
  reporter?: "tap" | "pretty" | "json";
  verbose?: boolean;
  quiet?: boolean;
  exec?: string[];
  listFile?: string;
  dryRun?: boolean;
  timeout?: number;
  run?: string;
  immediate?: boolean;
  skip?: string;
  failed?: boolean;
  watch?: boolean;
  shuffle?: number | boolean;
  stress?: number | true;
  shard?: { index: number; count: number };
  junit?: string;
  tee?: string;
  coverage?: boolean;
  coverageDir?: string;
  coverageInclude?: string;
  coverageExclude?: string;
  coverageLines?: number;
  coverageFunctions?: number;
  coverageBranches?: number;
  isolate?: boolean;
  cache?: boolean;
  update?: boolean;
  debug?: boolean;
}

export interface OptionSpec {
  flags: string;
  help: string;
  /** Turns text into the option's value, or throws an error that says what it must be. */
  parse?: (text: string) => unknown;
  /** Makes sense only for one run, so not in package.json. */
  once?: true;
}

/** The limit for a file, in seconds, unless --timeout gives another. */
export const DEFAULT_TIMEOUT = 300;

function numberWhere(
  pattern: RegExp,
  least: number,
  most: number,
  wanted: string,
): OptionSpec["parse"] {
  return (text) => {
    if (pattern.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new Error(`it must be ${wanted}`);
  };
}

const DECIMAL = /^(\d+\.?\d*|\.\d+)$/;
const percentage = numberWhere(DECIMAL, 0, 100, "a percentage from 0 to 100");

function someText(text: string): string {
  if (text.trim() === "") throw new Error("it must not be empty");
  return text;
}

function reporter(text: string): string {
  if (["tap", "pretty", "json"].includes(text)) return text;
  throw new Error("it must be tap, pretty or json");
}

function selector(text: string): string {
  parseSelector(text);
  return text;
}

function shard(text: string): Options["shard"] {
  const [, index = 0, count = 0] = /^(\d{1,4})\/(\d{1,4})$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new Error("it must be I/N with I from 1 to N, such as 1/4");
}

// biome-ignore format: one option a line reads as the table that it is
export const OPTIONS: OptionSpec[] = [
  { flags: "-j, --jobs <n>", help: "files at a time (default: the number of cores)", parse: numberWhere(/^\d+$/, 1, 1024, "a whole number from 1 to 1024") },
  { flags: "--raw", help: "run one file, and pass its own TAP and status through", once: true },
  { flags: "--reporter <format>", help: "tap, pretty or json (default: pretty on a terminal, else tap)", parse: reporter },
  { flags: "-v, --verbose", help: "show every test and its output" },
  { flags: "-q, --quiet", help: "show failures only" },
  { flags: "--exec <command>", help: "run each file with this interpreter", parse: (text) => splitWords(someText(text)) },
  { flags: "-l, --list-file <file>", help: "read paths from a file, one a line", parse: someText, once: true },
  { flags: "--dry-run", help: "only list the files that would run", once: true },
  { flags: "--timeout <seconds>", help: `limit for each file, 0 for none (default: ${DEFAULT_TIMEOUT})`, parse: numberWhere(DECIMAL, 0, 2_000_000, "a number of seconds, or 0 for no limit") },
  { flags: "-r, --run <selector>", help: "pick tests by number, range or description", parse: selector, once: true },
  { flags: "-i, --immediate", help: "stop at the first failure" },
  { flags: "--skip <patterns>", help: "skip files, or single tests as FILE.NUMBER", parse: someText },
  { flags: "--failed", help: "run only the files that failed last time", once: true },
  { flags: "-w, --watch", help: "rerun the files that a change affects", once: true },
  { flags: "--shuffle [seed]", help: "start files in random order", parse: numberWhere(/^\d+$/, 0, 2 ** 32 - 1, "a whole number below 2^32") },
  { flags: "--stress [runs]", help: "repeat under load until a run fails", parse: numberWhere(/^\d+$/, 1, 2 ** 53, "a whole number, 1 or more"), once: true },
  { flags: "--shard <i/n>", help: "run part i of n of the files", parse: shard, once: true },
  { flags: "--junit <file>", help: "also write JUnit XML", parse: someText },
  { flags: "--tee <directory>", help: "keep each file's raw output", parse: someText },
  { flags: "--coverage", help: "measure coverage (needs c8)" },
  { flags: "--coverage-dir <directory>", help: "where its reports go (default: coverage)", parse: someText },
  { flags: "--coverage-include <globs>", help: "report these files, even if no test loads them", parse: someText },
  { flags: "--coverage-exclude <globs>", help: "leave these files out", parse: someText },
  { flags: "--coverage-lines <percent>", help: "fail below this share of lines", parse: percentage },
  { flags: "--coverage-functions <percent>", help: "fail below this share of functions", parse: percentage },
  { flags: "--coverage-branches <percent>", help: "fail below this share of branches", parse: percentage },
  { flags: "--no-isolate", help: "let files share long-lived processes" },
  { flags: "--no-cache", help: "load TypeScript through tsx, and keep no compiled code" },
  { flags: "--update", help: "write snapshots", once: true },
  { flags: "--debug", help: "keep temporary directories" },
];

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
