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
function matcherOf(items: string[] = []): (file: string) => ("all" | number)[] {
  const patterns = items.flatMap((item) => [item, ...item.split(/\s+/)]);
  const rules = patterns.map((pattern) => {
    const [, file = pattern, number] = /^(.+)\.(\d+)$/.exec(pattern) ?? [];
    return { matches: globMatcher(file), skips: number ? Number(number) : ("all" as const) };
  });
  return (file) => {
    const bare = file.slice(0, file.length - path.extname(file).length);
    const names = [...withDirectories(file), bare, path.basename(file), path.basename(bare)];
    return rules.filter(({ matches }) => names.some(matches)).map(({ skips }) => skips);
  };
}

/** What the flags skip, by paths from here, and what package.json skips, by paths from there. */
export function parseSkips(options: Pick<Options, "skip" | "skipInPackage">): Skips {
  const { directory, patterns } = options.skipInPackage ?? {};
  const [here, there] = [matcherOf(options.skip), matcherOf(patterns)];
  return (file) => {
    const found = here(file);
    if (directory) found.push(...there(displayPath(path.resolve(file), directory)));
    return found.includes("all") ? "all" : [...new Set(found as number[])];
  };
}
