// Errors that come before the runtime is there to take them.
import { PLACE } from "../protocol/records.ts";
import { fs, Module, url, util } from "../system/node.ts";
import { displayPath } from "../system/paths.ts";
import { splitLines } from "../system/text.ts";
import { writeFully } from "../system/write.ts";
import type { ProjectFiles } from "./project-files.ts";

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

/** Node quotes the compiled code for an import of a name that is not exported. This quotes the source. */
export function placeLinkError(error: unknown, files: ProjectFiles): unknown {
  const [, address, row, marks] =
    (error instanceof SyntaxError && /^(file:.*):(\d+)\n.*\n(.*)/.exec(error.stack ?? "")) || [];
  const module = address ? files.lastLoaded(url.fileURLToPath(address)) : undefined;
  const map = module?.map();
  if (!module || !map || !(error instanceof Error)) return error;
  const code = splitLines(module.code)[Number(row) - 1] ?? "";
  // Node marks no column far into a line.
  const name = /named '(.*)'$/.exec(error.message)?.[1] ?? "";
  const column = marks?.includes("^")
    ? marks.indexOf("^")
    : code.search(new RegExp(`(?<=[{,])${name.replaceAll("$", "\\$")}\\b`));
  const entry = new Module.SourceMap(JSON.parse(map)).findEntry(Number(row) - 1, column);
  if (column < 0 || !("originalLine" in entry)) return error;
  const text = splitLines(module.source.toString())[entry.originalLine] ?? "";
  placeError(error, module.file, {
    line: entry.originalLine + 1,
    column: entry.originalColumn,
    text,
  });
  const declared = new RegExp(
    `\\b(interface|type)\\s+${name.replace(/\W/g, "\\$&")}\\s*(<|=|\\{|extends\\b)`,
  );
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
