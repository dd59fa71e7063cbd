// From arguments to the sorted list of files.

import { causeOf, UsageError } from "../../system/errors.ts";
import { isScript } from "../../system/file-types.ts";
import { kindOf } from "../../system/files.ts";
import { fs, path } from "../../system/node.ts";
import { requireOwn } from "../../system/own-files.ts";
import { displayPath } from "../../system/paths.ts";
import type { Options } from "../options/table.ts";
import { decodeText } from "../read/lines.ts";

const IGNORED = /^(node_modules|dist|build|fixtures|\..*)$/;
const WHERE = "t/**/t-*, t/**/t[0-9]*, t/**/*.t and **/*.test.*";

function isTestName(name: string, inTestDirectory: boolean): boolean {
  if (name.startsWith(".") || /\.d\.[cm]?ts$/.test(name)) return false;
  if (!isScript(name)) return inTestDirectory && name.endsWith(".t");
  return name.includes(".test.") || (inTestDirectory && /^t[-\d]/.test(name));
}

function* search(directory: string, inTestDirectory: boolean): Generator<string> {
  for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
    const file = path.join(directory, entry.name);
    if (entry.isDirectory()) {
      if (!IGNORED.test(entry.name)) yield* search(file, inTestDirectory || file === "t");
    } else if (
      isTestName(entry.name, inTestDirectory) &&
      (entry.isFile() || kindOf(file) !== "directory")
    ) {
      yield file;
    }
  }
}

function expand(argument: string): string[] {
  if (argument === "-") return [argument];
  const kind = kindOf(argument);
  let found: string[] = kind === "file" ? [argument] : [];
  if (kind === "directory") found = [...search(argument, true)];
  const isGlob = !kind && /[*?[{(]/.test(argument);
  if (isGlob) {
    const { globSync } = requireOwn<typeof import("tinyglobby")>("tinyglobby");
    const pattern = argument.replaceAll(path.sep, "/");
    const ignore = [
      "**/*.snap",
      ...(pattern.includes("node_modules") ? [] : ["**/node_modules/**"]),
    ];
    found = globSync(pattern, { ignore, expandDirectories: false });
  }
  if (found.length > 0) return found.map((file) => displayPath(file));
  if (kind)
    throw new UsageError(
      `no test files in ${argument} (looked for t-*, t[0-9]*, *.t and *.test.*)`,
    );
  throw new UsageError(
    isGlob ? `no file matches ${argument}` : `no such file or directory: ${argument}`,
  );
}

function readList(file: string): string[] {
  let text: string;
  try {
    text = decodeText(fs.readFileSync(file === "-" ? 0 : file));
  } catch (error) {
    throw new UsageError(`--list-file: cannot read ${file}: ${causeOf(error)}`);
  }
  const lines = text.split(/[\r\n]+/).map((line) => line.trim());
  const paths = lines.filter((line) => line !== "" && !line.startsWith("#"));
  if (paths.length === 0) throw new UsageError(`--list-file: ${file} names no files`);
  return paths.map((line) => {
    if (kindOf(line)) return line;
    if (line.includes("\ufffd"))
      throw new UsageError(`--list-file: ${file} is not UTF-8 or UTF-16, at ${line}`);
    // As Windows copies and lists paths.
    return line.replace(/^"(.*)"$/, "$1").replaceAll("\\", "/");
  });
}

/** The files that the options name, each once, in sorted order. */
export function findFiles(options: Options): string[] {
  const named = [...options.paths, ...(options.listFile ? readList(options.listFile) : [])];
  const paths = named.length > 0 ? named : options.files;
  try {
    const files = paths
      ? paths.flatMap(expand)
      : Array.from(search(".", false), (file) => displayPath(file));
    if (files.length === 0) throw new UsageError(`no test files found (looked for ${WHERE})`);
    return [...new Set(files)].sort();
  } catch (error) {
    const { syscall, path: where } = error as NodeJS.ErrnoException;
    throw syscall ? new UsageError(`cannot search ${where}: ${causeOf(error)}`) : error;
  }
}
