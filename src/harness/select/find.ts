// From arguments to the sorted list of files.

import { causeOf, UsageError } from "../../system/errors.ts";
import { kindOf } from "../../system/files.ts";
import { displayPath, pathKey } from "../../system/paths.ts";
import type { Options } from "../options/table.ts";
import { expandGlob, isGlob } from "./globs.ts";
import { readList } from "./list-file.ts";
import { noticeOfPassedOver } from "./passed-over.ts";
import { type Place, search } from "./search.ts";
import { parseSkips } from "./skip.ts";
import { searchWider, WIDER_NAMES } from "./wider-search.ts";

/** The test files, and what the user should hear of those that were left out. */
export interface Found {
  /** Each once, in sorted order. */
  files: string[];
  /** Looks into the directories that were passed over, so it is asked for only when needed. */
  notices(): string[];
}

interface Expansion {
  tests: string[];
  passedOver?: Place[];
  notices?: string[];
}

/** Without `directory`, searches the working directory, where only t/ is a test directory. */
function expandDirectory(directory: string | undefined, options: Options): Expansion {
  const place = { directory: directory ?? ".", isTestDirectory: directory !== undefined };
  const found = search(place);
  if (found.tests.length > 0) return found;
  // A call that loads no test leaves no cache behind.
  const cache = options.cache !== false && !options.exec && !options.dryRun;
  const wider = searchWider(found.scripts, { ...options, cache });
  if (wider.tests.length > 0) return { ...found, ...wider };
  const refusal =
    directory === undefined
      ? `no test files found (looked for t/**/t-*, t/**/t[0-9]*, t/**/*.t and **/*.test.*, then for ${WIDER_NAMES})`
      : `no test files in ${directory} (looked for t-*, t[0-9]*, *.t and *.test.*, then for ${WIDER_NAMES})`;
  const passedOver = noticeOfPassedOver(found.passedOver, [], () => []);
  throw new UsageError([refusal, ...wider.notices, ...passedOver].join("\n"));
}

function expand(argument: string, options: Options): Expansion {
  const kind = argument === "-" ? "file" : kindOf(argument);
  if (kind === "file") return { tests: [argument] };
  if (kind === "directory") return expandDirectory(argument, options);
  if (!isGlob(argument)) throw new UsageError(`no such file or directory: ${argument}`);
  const tests = expandGlob(argument);
  if (tests.length === 0) throw new UsageError(`no file matches ${argument}`);
  return { tests };
}

function expandAll(options: Options): Expansion[] {
  const named = [...options.paths, ...(options.listFile ? readList(options.listFile) : [])];
  try {
    const given = named.length > 0 ? named : options.files;
    return given?.map((name) => expand(name, options)) ?? [expandDirectory(undefined, options)];
  } catch (error) {
    const { syscall, path: where } = error as NodeJS.ErrnoException;
    throw syscall ? new UsageError(`cannot search ${where}: ${causeOf(error)}`) : error;
  }
}

/** Finds the files that the options name. */
export function findFiles(options: Options): Found {
  const expansions = expandAll(options);
  const shown = expansions
    .flatMap(({ tests }) => tests)
    .map((file) => (file === "-" ? file : displayPath(file)));
  const byKey = new Map(shown.map((file) => [file === "-" ? file : pathKey(file), file]));
  const files = [...byKey.values()].sort();
  const places = expansions.flatMap(({ passedOver = [] }) => passedOver);
  return {
    files,
    notices: () => [
      ...expansions.flatMap(({ notices = [] }) => notices),
      ...noticeOfPassedOver(places, files, parseSkips(options)),
    ],
  };
}
