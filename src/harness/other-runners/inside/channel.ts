// How code inside a test process talks to the command, past whatever the tests log or mock.
import type { Group } from "../../../protocol/events.ts";
import type { Failure } from "../../../protocol/failure.ts";
import { FRAME, OTHER_RUNNER, PATH_SEPARATOR } from "../../../protocol/other-runners.ts";
import { asciiJson, type RecordKind } from "../../../protocol/records.ts";
import { resultLine, type Status } from "../../../protocol/tap-writing.ts";
import { fs, url } from "../../../system/node.ts";
import { clip, splitLines } from "../../../system/text.ts";
import { writeFully } from "../../../system/write.ts";
import { failureNotes } from "./failure.ts";

/** A test with no tests inside it, an assertion of tape's, or a parent's failure of its own. */
export interface Leaf {
  number: number;
  status: Status;
  description: string;
  /** The runner's `skip` or `todo`, which may be just `true`. */
  reason?: string | boolean;
  groups: Group[];
  duration?: number;
  /** The `path:line` of its declaration. */
  declared?: string;
  selector?: string;
  failure?: Failure;
  notes?: string[];
}

const MAX_NAME = 2000;

const { writeSync } = fs;

/** Sends whole lines. The break before them ends any line that a test has left unfinished. */
export function send(text: string): void {
  const lines = text.replace(/\n$/, "").split("\n");
  writeFully(writeSync, 1, `\n${lines.map((line) => `${FRAME}${line}\n`).join("")}`);
}

/** A record for each line of `text`, and none if there is no text. */
export function records(kind: RecordKind, text: string | undefined): string {
  const lines = text === undefined ? [] : splitLines(text);
  return lines.map((line) => `#@ ${kind} ${line.trimEnd()}\n`).join("");
}

/** The name of a test, from those on its path. */
export function pathName(path: Group[]): string {
  return path.map(([, name]) => name).join(PATH_SEPARATOR);
}

/** Sends a leaf's result, after the records that tapcheck's own runtime would send of it. */
export function sendLeaf({ failure, notes = [], ...leaf }: Leaf): void {
  const reason = typeof leaf.reason === "string" ? splitLines(leaf.reason)[0] : "";
  const remarks = failure ? [...failureNotes(failure), ...notes] : notes;
  send(
    records("test", `${leaf.duration ?? "-"} ${failure?.place ?? leaf.declared ?? ""}`) +
      records("groups", asciiJson(leaf.groups)) +
      records("selector", leaf.selector) +
      records("failure", failure && asciiJson(failure)) +
      remarks.map((remark) => records("remark", remark)).join("") +
      `#@ leaf ${resultLine(leaf.status, leaf.number, clip(leaf.description, MAX_NAME), reason)}`,
  );
}

/** Whether this is the test program itself. If so, keeps our flags from the programs that it forks. */
export function claimProcess(entry: string): boolean {
  if (!process.getBuiltinModule("node:worker_threads").isMainThread) return false;
  Object.defineProperty(process, OTHER_RUNNER, { value: true });
  const ours = [entry, `--test-reporter=${url.pathToFileURL(entry)}`];
  process.execArgv = process.execArgv.filter(
    (arg, index, all) => !ours.includes(arg) && all[index + 1] !== entry,
  );
  return true;
}
