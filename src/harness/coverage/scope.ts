// Which files coverage is about. They are named from the project's root, so that a run gives the
// same figures from any directory, and on any machine.
import path from "node:path";
import picomatch from "picomatch";
import { escapePath, globSync } from "tinyglobby";
import { isScript } from "../../system/file-types.ts";
import { displayPath } from "../../system/paths.ts";
import { projectRoot } from "../../system/project.ts";
import type { Options } from "../options/table.ts";
import { escapeNames } from "../select/globs.ts";

const NOT_SOURCES = [
  /^(t|test|tests)\//,
  /(^|\/)(node_modules|__tests__|lcov-report|\.yarn)\//,
  /\.(test|spec)\.[^/]*$/,
  /\.d\.([^/.]+\.)?[cm]?ts$/,
  /(^|\/)\.pnp\.[^/]*$/,
];

/** The files to report. */
export interface Scope {
  /** A file's name from the root. */
  nameOf(file: string): string;
  has(name: string): boolean;
  /** The files to consider even if no test loaded them. */
  included: string[];
}

/** The directory that the reports go to. */
export function coverageDirectory(options: Pick<Options, "coverageDir">): string {
  return options.coverageDir ?? "coverage";
}

/** Turns a glob from the working directory into one from `root`. */
export function globFromRoot(glob: string, root: string, cwd: string, paths = path): string {
  // Where a backslash separates no folders by nature, `\[id\]` still means the brackets themselves.
  const slashed = glob.replace(paths.sep === "/" ? /\\(?![[\]()])/g : /\\/g, "/");
  const fromRoot = paths.isAbsolute(slashed)
    ? displayPath(slashed, root, paths)
    : path.posix.join(escapePath(displayPath(cwd, root, paths)), slashed);
  return escapeNames(fromRoot).replace(/\/$/, "") || ".";
}

/** A glob that names a directory stands for all that is in it. */
function withContents(globs: string[]): string[] {
  return globs.flatMap((glob) => (glob === "." ? ["**"] : [glob, `${glob}/**`]));
}

function matcherFor(globs: string[]): (name: string) => boolean {
  return picomatch(withContents(globs), { dot: true, nocase: process.platform === "win32" });
}

/** The files that the options choose, less the test files and their set-up modules. */
export function scopeOf(options: Partial<Options>, testFiles: string[]): Scope {
  const { coverageInclude = [], coverageExclude = [], import: setUp = [] } = options;
  const root = projectRoot();
  const nameOf = (file: string): string => displayPath(path.resolve(file), root);
  const read = (globs: string[], negated: boolean): string[] =>
    globs
      .filter((glob) => /^!(?!\()/.test(glob) === negated)
      .map((glob) => globFromRoot(glob.slice(Number(negated)), root, process.cwd()));
  const include = read(coverageInclude, false);
  const exclude = [...read(coverageExclude, false), ...read(coverageInclude, true)];
  const reports = escapePath(nameOf(coverageDirectory(options)));
  const tests = new Set([...testFiles, ...setUp].map(nameOf));
  const isIncluded = matcherFor(include.length > 0 ? include : ["."]);
  const isExcluded = matcherFor(reports ? [...exclude, reports] : exclude);
  const isTakenBack = matcherFor(read(coverageExclude, true));
  const has = (name: string): boolean => {
    if (!isScript(name) || path.isAbsolute(name) || !isIncluded(name)) return false;
    const isSource = !tests.has(name) && !NOT_SOURCES.some((pattern) => pattern.test(name));
    return (isSource && !isExcluded(name)) || isTakenBack(name);
  };
  const included = globSync(withContents(include), {
    cwd: root,
    dot: true,
    expandDirectories: false,
    followSymbolicLinks: false,
    caseSensitiveMatch: process.platform !== "win32",
    ignore: ["**/node_modules/**", "**/.git/**"],
  }).map((name) => path.join(root, name));
  return { nameOf, has, included };
}
