// Which files coverage is about. They are named from the project's root, so that a run gives the
// same figures from any directory, and on any machine.
import path from "node:path";
import picomatch from "picomatch";
import { globSync } from "tinyglobby";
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

/** The options that choose the files. */
export type ScopeOptions = Pick<
  Options,
  "coverageDir" | "coverageInclude" | "coverageExclude" | "import"
>;

/** The directory that the reports go to. */
export function coverageDirectory(options: Pick<Options, "coverageDir">): string {
  return options.coverageDir ?? "coverage";
}

function escapeGlob(text: string): string {
  return text.replace(/[*?[\]{}()!+@|]/g, "\\$&");
}

/** Turns a glob from the working directory into one from `root`. */
export function globFromRoot(glob: string, root: string, cwd: string, paths = path): string {
  // Where a backslash separates no folders by nature, `\[id\]` still means the brackets themselves.
  const slashed = glob.replace(paths.sep === "/" ? /\\(?![[\]()])/g : /\\/g, "/");
  const fromRoot = paths.isAbsolute(slashed)
    ? displayPath(slashed, root, paths)
    : path.posix.join(escapeGlob(displayPath(cwd, root, paths)), slashed);
  return escapeNames(fromRoot).replace(/\/$/, "") || ".";
}

/** A glob that names a directory stands for all that is in it. */
function withContents(globs: string[]): string[] {
  return globs.flatMap((glob) => (glob === "." ? ["**"] : [glob, `${glob}/**`]));
}

/** The files that the options choose, less the test files and their set-up modules. */
export class Scope {
  readonly root: string = projectRoot();
  readonly #include: string[];
  readonly #testFiles: Set<string>;
  readonly #isIncluded: (name: string) => boolean;
  readonly #isExcluded: (name: string) => boolean;
  readonly #isTakenBack: (name: string) => boolean;

  constructor(options: ScopeOptions, testFiles: string[]) {
    const { coverageInclude = [], coverageExclude = [], import: setUp = [] } = options;
    const read = (globs: string[], negated: boolean): string[] =>
      globs
        .filter((glob) => /^!(?!\()/.test(glob) === negated)
        .map((glob) => globFromRoot(glob.slice(Number(negated)), this.root, process.cwd()));
    const matcher = (globs: string[]): ((name: string) => boolean) =>
      picomatch(withContents(globs), { dot: true, nocase: process.platform === "win32" });
    const reports = escapeGlob(this.nameOf(coverageDirectory(options)));
    this.#include = read(coverageInclude, false);
    this.#testFiles = new Set([...testFiles, ...setUp].map((file) => this.nameOf(file)));
    this.#isIncluded = matcher(this.#include.length > 0 ? this.#include : ["."]);
    this.#isExcluded = matcher([
      ...read(coverageExclude, false),
      ...read(coverageInclude, true),
      ...(reports === "" ? [] : [reports]),
    ]);
    this.#isTakenBack = matcher(read(coverageExclude, true));
  }

  /** A file's name from the root. */
  nameOf(file: string): string {
    return displayPath(path.resolve(file), this.root);
  }

  /** Whether the file of this name is to be reported. */
  has(name: string): boolean {
    if (!isScript(name) || path.isAbsolute(name) || !this.#isIncluded(name)) return false;
    const leftOut =
      this.#testFiles.has(name) ||
      NOT_SOURCES.some((pattern) => pattern.test(name)) ||
      this.#isExcluded(name);
    return !leftOut || this.#isTakenBack(name);
  }

  /** The files to report even if no test loaded them. */
  included(): string[] {
    if (this.#include.length === 0) return [];
    return globSync(withContents(this.#include), {
      cwd: this.root,
      dot: true,
      expandDirectories: false,
      followSymbolicLinks: false,
      caseSensitiveMatch: process.platform !== "win32",
      ignore: ["**/node_modules/**", "**/.git/**"],
    }).filter((name) => this.has(name));
  }
}
