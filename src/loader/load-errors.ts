// Errors that come before the runtime is there to take them.

import type { TransformFailure } from "esbuild";
import { PLACE } from "../protocol/records.ts";
import { isScript } from "../system/file-types.ts";
import { fs, Module, path, util } from "../system/node.ts";
import { requireOwn } from "../system/own-files.ts";
import { displayPath, pathOf } from "../system/paths.ts";
import { splitLines } from "../system/text.ts";
import { writeFully } from "../system/write.ts";
import type { Module as Loaded, ProjectFiles } from "./project-files.ts";

/** Makes an error show a line of the user's source, and no frames. */
export function placeError(
  error: Error,
  file: string,
  { line, column, text }: { line: number; column: number; text: string },
): Error {
  const place = `${displayPath(file)}:${line}`;
  error.message += ` at ${place}`;
  if (text !== "" && text.length < 200)
    error.message += `\n    ${text}\n    ${text.slice(0, column).replace(/\S/g, " ")}^`;
  error.stack = `${error.name}: ${error.message}`;
  return Object.defineProperty(error, PLACE, { value: place });
}

/** The error for a file that is of no kind that loads, such as `.vue`. Undefined for a kind that may. */
export function unknownExtension(file: string): Error | undefined {
  const extension = path.extname(file);
  if (isScript(file) || /^(\.(json|node|wasm))?$/.test(extension)) return undefined;
  const error = new TypeError(
    `Unknown file extension "${extension}" for ${displayPath(file)}\n` +
      'Add "?raw" to the import for its text, or "?url" for its path. To run it, have a set-up module ' +
      "(--import) register a hook that compiles it (see tapcheck's docs/loading.md).",
  );
  error.stack = `TypeError: ${error.message}`;
  return Object.assign(error, { code: "ERR_UNKNOWN_FILE_EXTENSION" });
}

/** A line, from 1, and a column, from 0, in the source of a module. */
type Place = { module: Loaded; line: number; column: number };

/** The place that Node has put at the head of an error's stack, which is in the compiled code. */
function quotedPlace(error: Error, name: string, files: ProjectFiles): Place | undefined {
  const [, address = "", row, marks] = /^(.+):(\d+)\n.*\n(.*)/.exec(error.stack ?? "") ?? [];
  const module = files.lastLoaded(pathOf(address));
  if (!module) return undefined;
  const code = splitLines(module.code)[Number(row) - 1] ?? "";
  // Node marks no column far into a line.
  const column = marks?.includes("^")
    ? marks.indexOf("^")
    : code.search(new RegExp(`(?<=[{,])${escaped(name)}\\b`));
  const map = module.map();
  if (!map) return { module, line: Number(row), column: Math.max(column, 0) };
  const entry = new Module.SourceMap(JSON.parse(map)).findEntry(Number(row) - 1, column);
  return column >= 0 && "originalLine" in entry
    ? { module, line: entry.originalLine + 1, column: entry.originalColumn }
    : undefined;
}

/** Node does not tell a program which ES module it could not parse, so this looks for one. */
function unparsablePlace(error: Error, files: ProjectFiles): Place | undefined {
  if (!/^ +at .*node:internal\/modules\/esm\//.test(/^ +at .*/m.exec(error.stack ?? "")?.[0] ?? ""))
    return undefined;
  let place: Place | undefined;
  files.someLoaded((module) => {
    if (module.format !== "module" || !/\.m?js$/.test(module.file)) return false;
    try {
      requireOwn<typeof import("esbuild")>("esbuild").transformSync(module.source.toString());
    } catch (failure) {
      const { location } = (failure as Partial<TransformFailure>).errors?.[0] ?? {};
      if (location) place = { module, line: location.line, column: location.column };
    }
    return place !== undefined;
  });
  return place;
}

function escaped(name: string): string {
  return name.replace(/\W/g, "\\$&");
}

/** Quotes the source for an import of a name that is not exported, and for JavaScript that does not parse. */
export function placeLinkError(error: unknown, files: ProjectFiles): unknown {
  if (!(error instanceof SyntaxError) || PLACE in error) return error;
  const name = /named '(.*)'$/.exec(error.message)?.[1] ?? "";
  const place = quotedPlace(error, name, files) ?? unparsablePlace(error, files);
  if (!place) return error;
  const { module, line, column } = place;
  const text = splitLines(module.source.toString())[line - 1] ?? "";
  placeError(error, module.file, { line, column, text });
  const declared = new RegExp(`\\b(interface|type)\\s+${escaped(name)}\\s*(<|=|\\{|extends\\b)`);
  if (name !== "" && files.someLoaded(({ source }) => declared.test(source.toString()))) {
    error.message += `\nIf ${name} is a type, write "type ${name}" here: files are compiled one at a time.`;
    error.stack = `${error.name}: ${error.message}`;
  }
  return error;
}

/** An uncaught error as Node shows it, but with the line of the source. Undefined if it is not from our code. */
function describeUncaught(error: unknown, files: ProjectFiles): string | undefined {
  if (!(error instanceof Error)) return `Uncaught ${util.inspect(error)}`;
  if (PLACE in error) return error.stack;
  const [, file = "", line, column] =
    /^ +at (?:.* \()?(.+):(\d+):(\d+)\)?$/m.exec(error.stack ?? "") ?? [];
  const source = files.lastLoaded(file)?.source;
  if (!source) return undefined;
  const text = splitLines(source.toString())[Number(line) - 1] ?? "";
  const mark = text.slice(0, Number(column) - 1).replace(/\S/g, " ");
  return `${file}:${line}\n${text}\n${mark}^\n\n${util.inspect(error)}`;
}

/** Node would quote compiled code for an error that nothing catches, and show a compile error as an object. */
export function showLoadErrors(files: ProjectFiles): void {
  process.on("uncaughtExceptionMonitor", (error) => {
    placeLinkError(error, files);
    // In a worker, where chdir is disabled, the error is its parent's to show.
    const isTaken =
      process.listenerCount("uncaughtException") > 0 ||
      process.hasUncaughtExceptionCaptureCallback() ||
      "disabled" in process.chdir;
    const text = isTaken ? undefined : describeUncaught(error, files);
    if (text === undefined) return;
    writeFully(fs.writeSync, 2, `${text}\n`);
    process.exit(1);
  });
}
