// Test files in directories that a search does not enter, such as src/commands/build/.
import { unlessThrown } from "../../system/attempt.ts";
import { quoteWord } from "../../system/command-line-quoting.ts";
import { isTypeScript } from "../../system/file-types.ts";
import { fs, path } from "../../system/node.ts";
import { displayPath } from "../../system/paths.ts";
import { ignoredByGit } from "./git.ts";
import { someOf } from "./listing.ts";
import { type Place, search } from "./search.ts";
import type { Skips } from "./skip.ts";

/** How many names are read in one such directory, nearest first. It may be a huge cache. */
const MOST_ENTRIES = 2000;
const NEVER_ENTERED = /^(node_modules|\.(git|hg|svn|jj|yarn))$/;

/** One with a .git is another checkout, such as a worktree. */
function mayEnter(directory: string): boolean {
  const isCheckout = fs.existsSync(path.join(directory, ".git"));
  return !isCheckout && !NEVER_ENTERED.test(path.basename(directory));
}

function stemOf(file: string): string {
  return path.basename(file, path.extname(file));
}

/** The test files in a directory, but for a compiler's copies of those that run. */
function originalsIn(place: Place, running: string[]): string[] {
  const name = path.basename(place.directory);
  const atTopOfPackage = fs.existsSync(path.join(place.directory, "..", "package.json"));
  if ((name === "dist" && atTopOfPackage) || !mayEnter(place.directory)) return [];
  // A directory that cannot be read is no reason to refuse the run.
  const found = unlessThrown(() => search(place, mayEnter, MOST_ENTRIES).tests) ?? [];
  const tests = found.map((file) => displayPath(file));
  if (tests.length === 0 || name === "fixtures") return tests;
  // Deeper in a package, only JavaScript with a TypeScript namesake is likely to be output.
  const sources = new Set(
    running.filter((file) => atTopOfPackage || isTypeScript(file)).map(stemOf),
  );
  return tests.filter((file) => isTypeScript(file) || !sources.has(stemOf(file)));
}

/** A notice of the test files in these directories that neither run nor are meant to be left out. */
export function noticeOfPassedOver(places: Place[], running: string[], skips: Skips): string[] {
  const runs = new Set(running);
  const directoryOf = new Map(
    places.flatMap((place) =>
      originalsIn(place, running)
        .filter((file) => !runs.has(file) && skips(file) !== "all")
        .map((file) => [file, displayPath(place.directory)]),
    ),
  );
  const ignored = directoryOf.size > 0 ? ignoredByGit([...directoryOf.keys()]) : [];
  for (const file of ignored) directoryOf.delete(file);
  const files = [...directoryOf.keys()].sort();
  const directory = directoryOf.get(files[0] ?? "");
  if (directory === undefined) return [];
  return [
    `passed over ${someOf(files)}, because dist, build, fixtures and dot directories are not searched\n` +
      `  To run such files, name their directory, as in "tapcheck ${quoteWord(directory)}", or list it with the others under "tapcheck.files" in package.json.\n` +
      '  To leave them out without this notice, list it under "tapcheck.skip".',
  ];
}
