// Gathers what --update is to write into source files, and writes it when the tests are over.

import { failFile, notice } from "../../core/file.ts";
import { observe } from "../../core/records.ts";
import { loaderServices } from "../../protocol/loader.ts";
import { originOfFile, positionOf, showPath } from "../../runtime/location.ts";
import { pathOf } from "../../system/paths.ts";
import type { Frame } from "../../system/stack.ts";
import { rewrite } from "../rewrite.ts";
import { applyEdits, changedAt, type Edit, editFor, loadedBytes } from "./source.ts";

const CHANGED = "the file has changed since it was loaded; run --update again";

/** One call of check_inline in the source. */
interface Site {
  /** The text of the first value that it saw. */
  text: string;
  edit?: Edit;
  /** Why it is not written. */
  problem?: string;
}

interface SourceFile {
  loaded?: Buffer;
  /** What this process has written, for an earlier test file that shared it. */
  written?: Buffer;
  /** Another test file of this run had written to it by the time that it was first used here. */
  rewritten: boolean;
  /** By line and column. */
  sites: Map<string, Site>;
  dirty: boolean;
}

const files = new Map<string, SourceFile>();

function write(path: string, file: SourceFile): void {
  const { loaded, written } = file;
  if (!loaded) return;
  const edits = [...file.sites.values()].flatMap(({ edit }) => edit ?? []);
  if (edits.length === 0 && !written) return;
  const wanted = applyEdits(loaded, edits);
  rewrite(path, (present) => {
    // Another test file that shares this one may have made the very same edits.
    if (present?.equals(wanted) || present?.equals(written ?? loaded)) return wanted;
    throw new Error(CHANGED);
  });
  file.written = wanted;
  notice(undefined, `${showPath(path)}: ${edits.length} inline written`);
}

function finishing(): void {
  for (const [path, file] of files) {
    try {
      if (file.dirty) write(path, file);
    } catch (error) {
      failFile({ message: `cannot write ${showPath(path)}: ${(error as Error).message}` });
    }
    file.dirty = false;
  }
}

observe({ finishing });

function sourceFile(path: string, script: string): SourceFile {
  let file = files.get(path);
  if (!file) {
    // The command gives the time at which the run began; a user gives 1.
    const runStart = Number(process.env.TAPCHECK_UPDATE);
    const rewritten = runStart > 1e12 && changedAt(path) > runStart;
    file = { loaded: loadedBytes(path, script), rewritten, sites: new Map(), dirty: false };
    files.set(path, file);
  }
  // When each test file gets modules of its own, a helper is loaded again, with what was written.
  const latest = loaderServices()?.sourceOf(path);
  if (latest && file.loaded && latest !== file.loaded && !latest.equals(file.loaded)) {
    file = { rewritten: true, sites: new Map(), dirty: false };
    files.set(path, file);
  }
  return file;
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
  if (!position || originOfFile(position.file) !== "user") {
    return matches ? undefined : "the call is not in a source file of the project";
  }
  const file = sourceFile(pathOf(position.file), pathOf(frame?.getFileName() ?? ""));
  const place = `${position.line}:${position.column}`;
  let site = file.sites.get(place);
  if (!site) {
    site = { text };
    file.sites.set(place, site);
    if (matches) return undefined;
    const edit = file.loaded ? editFor(file.loaded.toString(), position, text) : CHANGED;
    if (typeof edit === "string") site.problem = edit;
    else if (file.rewritten && edit.start < edit.end) {
      site.problem =
        "the file was written during this run, so this call may have seen another value in another test file; if not, run --update again";
    } else [site.edit, file.dirty] = [edit, true];
  } else if (site.text !== text && !site.problem) {
    file.dirty ||= site.edit !== undefined;
    site.edit = undefined;
    site.problem = "this one call saw two values; give each its own call, or use check_snapshot";
  }
  return matches && site.text === text ? undefined : site.problem;
}
