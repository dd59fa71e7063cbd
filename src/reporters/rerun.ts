// The command that runs failures again, ready to be pasted.
import type { FileEndEvent, TestEvent } from "../protocol/events.ts";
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

/** What picks the failed `tests` of a file, unless all of it must run or that would be long. */
function selectorOf({ counts, problem }: FileEndEvent, tests: TestEvent[]): string | undefined {
  if (problem !== undefined || tests.length === 0 || tests.length !== counts.fail) return undefined;
  if (!tests.every((test) => test.selectable || test.selector)) return undefined;
  const items = new Set(tests.map((test) => test.selector ?? String(test.number)));
  const selector = [...items].join(",");
  return items.size <= MAX_TESTS && selector.length <= MAX_SELECTOR ? selector : undefined;
}

/** The command for the files that have `failed`, in sorted order, and their failed `tests`. */
export function rerunCommand(
  failed: FileEndEvent[],
  tests: TestEvent[],
  options: RerunOptions,
): string | undefined {
  const files = [...new Set(failed.map(({ file }) => file))];
  const last = failed.at(-1);
  if (!last || files.includes("-")) return undefined;
  const words = ["npx", "tapcheck", ...options.flags];
  const all = ["--failed", ...options.selection];
  words.push(...(files.length > MAX_FILES ? all : files.map(notAnOption)));
  const ofLast = tests.filter(({ file }) => file === last.file);
  const selector = (files.length === 1 ? selectorOf(last, ofLast) : undefined) ?? options.run;
  if (selector !== undefined) words.push(`--run=${selector}`);
  if (options.testArguments.length > 0) words.push("--", ...options.testArguments);
  return words.map((word) => quoteWord(word)).join(" ");
}
