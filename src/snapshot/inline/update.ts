// Gathers what --update is to write into source files, and writes it when the tests are over.

import { notice } from "../../core/file.ts";
import { observe } from "../../core/records.ts";
import { loaderServices } from "../../protocol/loader.ts";
import { isUserFile, positionOf, showPath } from "../../runtime/location.ts";
import { ensure } from "../../system/maps.ts";
import { pathOf } from "../../system/paths.ts";
import type { Frame } from "../../system/stack.ts";
import { rewrite } from "../rewrite.ts";
import { applyEdits, changedAt, type Edit, editFor, loadedBytes } from "./source.ts";

const CHANGED = "the file has changed since it was loaded; run --update again";
const REWRITTEN =
  "the file was written during this run, so this call may have seen another value in another test file; if not, run --update again";

interface SourceFile {
  loaded?: Buffer;
  /** What this process has written, for an earlier test file that shared it. */
  written?: Buffer;
  /** Another test file of this run had written to it by the time that it was first used here. */
  rewritten: boolean;
  /** By a call's line and column: the text of the first value that it saw, and why that is not written. */
  calls: Map<string, { text: string; problem?: string }>;
  edits: Map<string, Edit>;
  dirty?: boolean;
}

const files = new Map<string, SourceFile>();

function write(path: string, file: SourceFile): void {
  const { loaded, written, edits, dirty } = file;
  file.dirty = false;
  if (!dirty || !loaded || (edits.size === 0 && !written)) return;
  const wanted = applyEdits(loaded, [...edits.values()]);
  const isWritten = rewrite(path, (present) => {
    // Another test file that shares this one may have made the very same edits.
    if (present?.equals(wanted) || present?.equals(written ?? loaded)) return wanted;
    throw new Error(CHANGED);
  });
  if (!isWritten) return;
  file.written = wanted;
  notice(undefined, `${showPath(path)}: ${edits.size} inline written`);
}

function finishing(): void {
  for (const [path, file] of files) write(path, file);
}

observe({ finishing });

function sourceFile(path: string, script: string): SourceFile {
  const file = ensure(files, path, () => {
    // The command gives the time at which the run began; a user gives 1.
    const runStart = Number(process.env.TAPCHECK_UPDATE);
    const rewritten = runStart > 1e12 && changedAt(path) > runStart;
    return { loaded: loadedBytes(path, script), rewritten, calls: new Map(), edits: new Map() };
  });
  // When each test file gets modules of its own, a helper is loaded again, with what was written.
  const latest = loaderServices()?.sourceOf(path);
  if (!latest || !file.loaded || latest.equals(file.loaded)) return file;
  const reloaded = { rewritten: true, calls: new Map(), edits: new Map() };
  files.set(path, reloaded);
  return reloaded;
}

/**
 * Notes the text that the call in this frame saw, and has it written unless its literal `matches`.
 * Gives the reason if it cannot be.
 */
export function noteCall(
  frame: Frame | undefined,
  text: string,
  matches: boolean,
): string | undefined {
  const position = positionOf(frame);
  if (!position || !isUserFile(position.file))
    return matches ? undefined : "the call is not in a source file of the project";
  const file = sourceFile(pathOf(position.file), pathOf(frame?.getFileName() ?? ""));
  const place = `${position.line}:${position.column}`;
  const call = ensure(file.calls, place, () => {
    if (matches) return { text };
    const edit = file.loaded ? editFor(file.loaded.toString(), position, text) : CHANGED;
    if (typeof edit === "string") return { text, problem: edit };
    if (file.rewritten && edit.start < edit.end) return { text, problem: REWRITTEN };
    file.edits.set(place, edit);
    file.dirty = true;
    return { text };
  });
  if (call.text !== text) {
    if (file.edits.delete(place)) file.dirty = true;
    call.problem ??= "this one call saw two values; give each its own call, or use check_snapshot";
  }
  return matches && call.text === text ? undefined : call.problem;
}
