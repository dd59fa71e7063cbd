// Errors that come before the runtime is there to take them.

import { PLACE } from "../protocol/records.ts";
import { unlessThrown } from "../system/attempt.ts";
import { errorFrames } from "../system/error-frames.ts";
import { isScript } from "../system/file-types.ts";
import { IN_WORKER } from "../system/internals/process.ts";
import { fs, path, util } from "../system/node.ts";
import { loadAsOwn } from "../system/own-files.ts";
import { loadPart, type Parts } from "../system/parts.ts";
import { displayPath, pathOf } from "../system/paths.ts";
import { readSource } from "../system/source-maps.ts";
import { splitLines } from "../system/text.ts";
import { writeFully } from "../system/write.ts";
import type { Mistake } from "./advice.ts";
import { isOurs } from "./module-names.ts";

/** A line of a source, and beneath it a mark at a column. */
function quote(text: string, column: number): string[] {
  return [text, `${text.slice(0, column).replace(/\S/g, " ")}^`];
}

/** Makes an error show a line of the user's source, any advice, and no frames. */
export function placeError(error: Error, file: string, mistake: Omit<Mistake, "file">): Error {
  const { line, column, text, advice = [] } = mistake;
  const place = `${displayPath(file)}:${line}`;
  const quoted = text !== "" && text.length < 200 ? quote(text, column) : [];
  error.message += [` at ${place}`, ...quoted.map((row) => `    ${row}`), ...advice].join("\n");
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

/** Asks the part that reads sources. An error is still worth showing if that fails. */
function consult<Answer>(ask: (advice: Parts["advice"]) => Answer): Answer | undefined {
  return unlessThrown(() => loadAsOwn(() => ask(loadPart("advice"))));
}

/** Quotes the source for an import of a name that is not exported, and for JavaScript that does not parse. */
export function placeLinkError(error: unknown): unknown {
  if (!(error instanceof SyntaxError) || PLACE in error) return error;
  const mistake = consult((advice) => advice.findMistake(error));
  return mistake ? placeError(error, mistake.file, mistake) : error;
}

/** What to write instead, for an error that comes of code that was written for a bundler. */
export function adviceFor(error: unknown): string[] {
  if (error instanceof TypeError) return consult((advice) => advice.adviseOnUse(error)) ?? [];
  if (!(error instanceof SyntaxError) || PLACE in error) return [];
  return consult((advice) => advice.findMistake(error))?.advice ?? [];
}

/** An uncaught error as Node shows it, but with the line of the source. Undefined if it is not from our code. */
function describeUncaught(error: unknown): string | undefined {
  if (!(error instanceof Error)) return `Uncaught ${util.inspect(error)}`;
  if (PLACE in error) return error.stack;
  const [top] = errorFrames(error);
  const file = pathOf(top?.file ?? "");
  const source = isOurs(file) && readSource(file);
  if (!top || !source) return undefined;
  const quoted = quote(splitLines(source)[top.line - 1] ?? "", top.column - 1);
  const shown = [util.inspect(error), ...adviceFor(error)];
  return [`${file}:${top.line}`, ...quoted, "", ...shown].join("\n");
}

/** Node would quote compiled code for an error that nothing catches, and show a compile error as an object. */
export function showLoadErrors(): void {
  process.on("uncaughtExceptionMonitor", (error) => {
    placeLinkError(error);
    // In a worker, the error is its parent's to show.
    const isTaken =
      process.listenerCount("uncaughtException") > 0 ||
      process.hasUncaughtExceptionCaptureCallback() ||
      IN_WORKER;
    const text = isTaken ? undefined : describeUncaught(error);
    if (text === undefined) return;
    writeFully(fs.writeSync, 2, `${text}\n`);
    process.exit(1);
  });
}
