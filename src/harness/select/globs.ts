// Globs as people type them: with backslashes, drive letters and brackets in directories' names.
import { kindOf } from "../../system/files.ts";
import { path } from "../../system/node.ts";
import { requireOwn } from "../../system/own-files.ts";
import { displayPath, withSlashes } from "../../system/paths.ts";

const WINDOWS = process.platform === "win32";

/** Whether a path has any of the characters that make a glob. */
export function isGlob(text: string): boolean {
  return /[*?[{(]/.test(text);
}

/** The parentheses of `café (x86)` are part of a name, unlike those of `@(a)` and `(a|b)`. */
export function escapeNames(pattern: string): string {
  return pattern.replace(/(?<![\\@!+*?])\(([^()|/\\]*)\)/g, "\\($1\\)");
}

/** Splits off the directories at a glob's start that exist. Their names are no patterns. */
function splitAtBase(glob: string): { base: string; pattern: string } {
  let end = path.parse(glob).root.length;
  for (let slash = glob.indexOf("/", end); slash !== -1; slash = glob.indexOf("/", end)) {
    if (glob.slice(end, slash).includes("*") || kindOf(glob.slice(0, slash)) !== "directory") break;
    end = slash + 1;
  }
  return { base: path.resolve(glob.slice(0, end)), pattern: glob.slice(end) };
}

/** The absolute paths of the files that a glob matches, but for snapshots and installed packages. */
export function expandGlob(glob: string): string[] {
  const { globSync } = requireOwn<typeof import("tinyglobby")>("tinyglobby");
  const { base, pattern } = splitAtBase(WINDOWS ? withSlashes(glob) : glob);
  const found = globSync(escapeNames(pattern), {
    cwd: base,
    ignore: ["**/*.snap", ...(glob.includes("node_modules") ? [] : ["**/node_modules/**"])],
    expandDirectories: false,
    caseSensitiveMatch: !WINDOWS,
  });
  return found.map((file) => path.resolve(base, file));
}

/**
 * Gives a test of whether a relative path, with forward slashes, matches a pattern. A backslash may
 * be an escape or a separator on every system, because one package.json serves them all.
 */
export function globMatcher(pattern: string): (name: string) => boolean {
  const picomatch = requireOwn<typeof import("picomatch")>("picomatch");
  const readings = [...new Set([pattern, withSlashes(pattern)])].map((reading) =>
    path.isAbsolute(reading) ? displayPath(reading) : reading.replace(/^\.\/|\/$/g, ""),
  );
  const matches = picomatch(
    readings.map((reading) => escapeNames(reading) || "."),
    { dot: true, nonegate: true, nocase: WINDOWS },
  );
  return (name) => readings.includes(name) || matches(name);
}

/** `a`, `a/b` and `a/b/c.ts`, for the last of these: a pattern for a directory covers what is in it. */
export function withDirectories(file: string): string[] {
  return file.split("/").map((_, index, parts) => parts.slice(0, index + 1).join("/"));
}
