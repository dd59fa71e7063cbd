// `--skip`: patterns for files, and FILE.NUMBER for single tests.

import { path } from "../../system/node.ts";
import { displayPath } from "../../system/paths.ts";
import type { Options } from "../options/table.ts";
import { globMatcher, withDirectories } from "./globs.ts";

/** The reason that is given for a file that is skipped whole. */
export const SKIP_REASON = "--skip";

/** For a file: "all", or the numbers of the tests to leave out. */
export type Skips = (file: string) => "all" | number[];

/** Commas or spaces separate the patterns. Each is tried on a path, its directories and its name. */
function skipsOf(items: string[]): Skips {
  if (items.length === 0) return () => [];
  const patterns = items.flatMap((item) => [item, ...item.split(/\s+/)]);
  const rules = patterns.map((pattern) => {
    const [, file, number] = /^(.+)\.(\d+)$/.exec(pattern) ?? [];
    return {
      matches: globMatcher(file ?? pattern),
      number: number === undefined ? undefined : Number(number),
    };
  });
  return (file) => {
    const bare = file.slice(0, file.length - path.extname(file).length);
    const names = [...withDirectories(file), bare, path.basename(file), path.basename(bare)];
    const numbers = rules
      .filter(({ matches }) => names.some((name) => matches(name)))
      .map((rule) => rule.number);
    return numbers.includes(undefined) ? "all" : [...new Set(numbers as number[])];
  };
}

/** What the flags skip, by paths from here, and what package.json skips, by paths from there. */
export function parseSkips({
  skip = [],
  skipInPackage,
}: Pick<Options, "skip" | "skipInPackage">): Skips {
  const here = skipsOf(skip);
  if (!skipInPackage) return here;
  const there = skipsOf(skipInPackage.patterns);
  return (file) => {
    const [one, other] = [
      here(file),
      there(displayPath(path.resolve(file), skipInPackage.directory)),
    ];
    return one === "all" || other === "all" ? "all" : [...new Set([...one, ...other])];
  };
}
