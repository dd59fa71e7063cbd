// The command that runs failures again, ready to be pasted.
import { notAnOption, quoteWord } from "../system/command-line-quoting.ts";

/** What a rerun must repeat of the command that ran. */
export interface RerunOptions {
  /** The flags that decide how a file runs. */
  flags: string[];
  /** The words that named the files. */
  selection: string[];
  run?: string;
  testArguments: string[];
}

const MAX_FILES = 4;
const MAX_TESTS = 10;
const MAX_SELECTOR = 200;

/** `failures` maps each failed file to what selects its failed tests, or to none if all of it must run. */
export function rerunCommand(
  failures: Map<string, string[]>,
  options: RerunOptions,
): string | undefined {
  const files = [...failures.keys()].sort();
  if (files.length === 0 || files.includes("-")) return undefined;
  const words = ["npx", "tapcheck", ...options.flags];
  const all = ["--failed", ...options.selection];
  words.push(...(files.length > MAX_FILES ? all : files.map(notAnOption)));
  const tests = files.length === 1 ? (failures.get(files[0] as string) ?? []) : [];
  const short = tests.length <= MAX_TESTS && tests.join(",").length <= MAX_SELECTOR;
  const selector = tests.length > 0 && short ? tests.join(",") : options.run;
  if (selector !== undefined) words.push(`--run=${selector}`);
  if (options.testArguments.length > 0) words.push("--", ...options.testArguments);
  return words.map((word) => quoteWord(word)).join(" ");
}
